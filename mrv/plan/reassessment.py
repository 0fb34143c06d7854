"""Which changes to a plan fall under Article 7(2) of Regulation (EU) 2015/757."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from mrv.errors import quoted
from mrv.plan.comparison import Difference, compare
from mrv.plan.edition import Edition
from mrv.plan.texts import LABELS
from mrv.records.settings.versions import ACCEPTED, VersionEntry

POINTS = {
    "a": "a change of company",
    "b": "a new source or fuel",
    "c": "a change that may affect accuracy",
    "d": "data found to be wrong",
    "e": "a non-conformity",
}
# These say who does the work and where it is filed, not how a figure comes about.
_CLERICAL = {
    "Status",
    *(LABELS[name] for name in ("title", "reference", "version", "responsible", "location", "system", "maintenance")),
}
_MEASURING = ("B.4", "B.5", "B.6", "C.", "D.")


@dataclass(frozen=True)
class Ground:
    point: str
    message: str

    @property
    def needs_assessment(self) -> bool:
        """Article 7(4) names (b) to (d). Only the verifier can close a non-conformity; of (a) it is merely told."""
        return self.point != "a"

    def __str__(self) -> str:
        return f"Article 7(2)({self.point}), {POINTS[self.point]}: {self.message}"


def last_accepted(history: Sequence[VersionEntry]) -> VersionEntry | None:
    """What a change is measured from, so that it cannot pass as small by way of a version that was never assessed."""
    return max((own for own in history if own.status in ACCEPTED), key=lambda own: own.number, default=None)


def _position(edition: Edition) -> float:
    return edition.entry.number if edition.entry else math.inf


def is_forward(earlier: Edition, later: Edition) -> bool:
    return _position(earlier) < _position(later)


def grounds(earlier: Edition, later: Edition, start: datetime | None = None) -> list[Ground]:
    """`start` is the time from which a draft is to apply. A comparison that looks back has none."""
    if not is_forward(earlier, later):
        return []
    found = [*_company(earlier, later), *_sources(earlier, later), *_accuracy(earlier, later)]
    start = later.entry.start if later.entry else start
    if earlier.entry and start and start <= earlier.entry.start and any(own.point == "c" for own in found):
        found.append(Ground("d", f"it replaces {earlier.name} from its start, and so the figures made under it."))
    found += [
        Ground("e", f"the verifier sent version {own.number} back for revision.")
        for own in later.history
        if _position(earlier) <= own.number < _position(later) and own.status == "under_revision"
    ]
    return found


def _company(earlier: Edition, later: Edition) -> Iterator[Ground]:
    old, new = earlier.ship.company, later.ship.company
    # A company keeps its number when it changes its name.
    is_other = old.imo_number != new.imo_number if old.imo_number and new.imo_number else old.name != new.name
    if is_other and old.name:
        yield Ground("a", f"{quoted(new.name)} takes the place of {quoted(old.name)}.")


def _sources(earlier: Edition, later: Edition) -> Iterator[Ground]:
    before = {source.id: source for source in earlier.ship.sources}
    for source in later.ship.sources:
        if (old := before.pop(source.id, None)) is None:
            yield Ground("b", f"the source {quoted(source.id)} is new.")
            continue
        if new := sorted({*later.fuels_by_source[source.id]} - {*earlier.fuels_by_source[source.id]}):
            yield Ground("b", f"{quoted(source.id)} may now burn {', '.join(new)}.")
        # The ledger takes factors by type and class, and shares a logged figure by power.
        if (old.kind, old.source_class, old.power_kw) != (source.kind, source.source_class, source.power_kw):
            yield Ground("c", f"the type, class or power of {quoted(source.id)} has changed.")
    for name in before:
        yield Ground("c", f"the source {quoted(name)} is no longer monitored.")


def _accuracy(earlier: Edition, later: Edition) -> Iterator[Ground]:
    changed = dict.fromkeys((own.table, own.subject) for own in compare(earlier, later) if _bears_on_figures(own))
    for number, subject in changed:
        yield Ground("c", f"table {number}, {subject}, has changed.")


def _bears_on_figures(change: Difference) -> bool:
    # The rows that come and go with a source or fuel are told of with that.
    follows_sources = change.subject in ("Emission factors", "Methane slip", "Method for each source")
    if follows_sources and not (change.before and change.after):
        return False
    return change.table.startswith(_MEASURING) and change.field.rpartition(": ")[2] not in _CLERICAL
