"""From the rows of the log to the ledger's events, each with the figures of its own interval."""
