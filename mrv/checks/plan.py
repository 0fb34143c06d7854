"""The check on fuels that the monitoring plan does not list for a source."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array, Indices, Texts
from mrv.checks.review import Review
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.ledger import Ledger
from mrv.ledger.inputs.sources import sources_of_user
from mrv.records.fuels import Fuels, is_blend
from mrv.records.settings.ship import Source
from mrv.tables import Table
from mrv.wording import counted

_RARE_SHARE = 0.05  # A fuel is rare if it is no more than this share of a source's fuel.


@dataclass(frozen=True, eq=False)
class _Burnt(Table):
    """Each row is a positive figure of one consumer, from the log or from its instruments."""

    event: Indices
    fuel: Texts
    tonnes: Array
    column: Texts  # It is empty for an instrument's figure.


def check_fuels_against_plan(review: Review) -> Iterator[Finding]:
    """Find, once for each source and fuel, a fuel that the source should not burn."""
    reported: set[tuple[str, str]] = set()
    for sources, burnt in _consumers(review.ledger):
        if not sources:
            continue
        for fuel in sorted(set(burnt.fuel.tolist())):
            if (sources[0].id, fuel) in reported:
                continue
            objection = _objection(review.ledger.fuels, sources, fuel, burnt)
            if not objection:
                continue
            in_period = burnt.take((burnt.fuel == fuel) & review.is_in_period[burnt.event])
            if len(in_period):
                reported.update((source.id, fuel) for source in sources)
                yield _finding(review, sources[0], in_period, objection)


def _consumers(ledger: Ledger) -> Iterator[tuple[list[Source], _Burnt]]:
    """Yield the sources that share a figure, with what they burnt: first by the log, and then by instruments."""
    figures = ledger.figures
    logged = _Burnt(figures.event, figures.fuel, figures.tonnes, figures.column)
    is_burnt = figures.is_consumption & (figures.tonnes > 0)
    for user in sorted(set(figures.user[is_burnt].tolist())):
        yield sources_of_user(ledger.sources, user), logged.take(is_burnt & (figures.user == user))

    # A metered blend is in the ledger as its components, which the plan need not list.
    if not ledger.is_direct.any() or any(ledger.records.bunkers["Used_By_BDN"].tolist()):
        return
    parts = ledger.parts.take(ledger.is_direct & (ledger.parts.tonnes > 0))
    events = ledger.intervals.event[parts.interval]
    measured = _Burnt(events, parts.fuel, parts.tonnes, np.full(len(parts), "", object))
    for source_id in sorted(set(parts.consumer.tolist())):
        yield [ledger.sources[source_id]], measured.take(parts.consumer == source_id)


def _objection(fuels: Fuels, sources: list[Source], fuel: str, burnt: _Burnt) -> str:
    """Say why these sources should not burn this fuel. The answer is empty if they may."""
    listed: set[str] = set()
    for source in sources:
        listed.update(fuels.code(name) or name for name in source.fuels)
    if not fuel or is_blend(fuel) or fuel in listed:
        return ""
    if all(source.fuels for source in sources):
        return f"the plan lists only {', '.join(sorted(listed))} for it"
    # Without a list, only a little gas in an oil engine is a sign. Much gas means that the engine's class is wrong.
    is_gas_in_oil_engine = fuels[fuel].form == "methane" and all(source.source_class == "ice" for source in sources)
    if is_gas_in_oil_engine and burnt.tonnes[burnt.fuel == fuel].sum() <= _RARE_SHARE * burnt.tonnes.sum():
        return "it is not a gas engine"
    return ""


def _finding(review: Review, source: Source, burnt: _Burnt, objection: str) -> Finding:
    first, fuel, tonnes = burnt.event.argmin(), burnt.fuel[0], float(burnt.tonnes.sum())
    reports = counted(len(np.unique(burnt.event)), "report")
    message = (
        f"{quoted(source.id)} burns {tonnes:.1f} t of {fuel} in {reports}, starting with this one, but {objection}. "
        "If the figure is under the wrong fuel, move it. If it is right, amend the plan."
    )
    return finding_at(
        review.place(burnt.event[first]),
        catalogue.FUEL_NOT_IN_PLAN,
        "warning",
        message,
        burnt.column[first],
        subject=f"{source.id} {fuel}",
        reported=tonnes,
        unit="t",
        at_stake_t=tonnes,
    )


CHECKS = (check_fuels_against_plan,)
