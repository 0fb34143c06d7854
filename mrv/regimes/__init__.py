"""Each regime is a weighting and a sum over the ledger."""


class NotCoveredError(Exception):
    """The regime does not apply to this ship in this year. The message says why."""
