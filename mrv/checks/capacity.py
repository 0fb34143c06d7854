"""The check on cargo that is more than the ship can carry."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import runs
from mrv.checks.causes import sentences
from mrv.checks.declared import cargo_at_stake_t, declared_figures, has_changed_at_sea, most_cargo
from mrv.checks.habits import merge_if_habit
from mrv.checks.review import Position, Review
from mrv.checks.rows import before
from mrv.findings import Finding, catalogue, finding_at
from mrv.grouping import distinct_rows


def check_cargo_against_capacity(review: Review) -> Iterator[Finding]:
    """Find cargo above the deadweight or the volume of the cargo tanks. A row gets only one such finding."""
    by_event: dict[Position, Finding] = {}
    for column in ("Cargo_Mt", "Deadweight_Carried", "Cargo_M3"):
        figures = review.events.numbers(column)
        for event in _overloaded_events(review, column):
            by_event.setdefault(event, _finding(review, event, figures[event], column))
    for event, cargo_t in _calculated_overloads(review):
        by_event.setdefault(event, _finding(review, event, cargo_t, ""))
    stay_count = len(review.ledger.stays)
    yield from merge_if_habit(review, by_event.values(), stay_count, "Also check the ship's particulars.")


def _overloaded_events(review: Review, column: str) -> Iterator[Position]:
    """Yield the rows whose figure is too high. A figure is reported once, however long it is repeated."""
    figures, most = review.events.numbers(column), most_cargo(review, column)
    is_over = figures > most
    if not is_over.any():
        return
    # A figure that has only changed at sea has a finding of its own.
    is_over &= ~has_changed_at_sea(review, column) | (declared_figures(review, column) > most)
    filled_rows = np.flatnonzero(~np.isnan(figures))
    for first, last in runs(is_over[filled_rows]):
        rows = filled_rows[first : last + 1]
        declaring = rows[review.ledger.declares[rows]]
        if len(declaring):
            yield from declaring[figures[declaring] != before(figures[declaring])]
        else:
            yield rows[0]


def _calculated_overloads(review: Review) -> Iterator[tuple[Position, float]]:
    """Yield each cargo that is too high and was calculated from units or the displacement, with its opening row."""
    intervals, events = review.ledger.intervals, review.events
    for measure, cargo_t in intervals.cargo.items():
        if measure not in ("mass", "deadweight"):
            continue
        rows = np.flatnonzero((cargo_t > most_cargo(review, "Cargo_Mt")) & (intervals.voyage >= 0))
        if not len(rows):
            continue
        rows = rows[~np.isin(cargo_t[rows], np.concatenate([events.cargo_t, events.deadweight_carried_t]))]
        for row in rows[distinct_rows(intervals.voyage[rows], cargo_t[rows])]:
            yield intervals.event[row] - 1, cargo_t[row]


def _finding(review: Review, event: Position, cargo: float, column: str) -> Finding:
    if column == "Cargo_M3":
        limit_name, limit, unit = "capacity", review.ship.cargo_capacity_m3 or 0, "m³"
    else:
        limit_name, limit, unit = "deadweight", review.ship.deadweight_t or 0, "t"
    message = sentences(
        f"A cargo of {cargo:.10g} {unit} is above the {limit_name} of {limit:.10g} {unit}.",
        "It may have a digit too many." if cargo > 2 * limit else "",
        "Check it against the bill of lading.",
    )
    return finding_at(
        review.place(event),
        catalogue.CARGO_ABOVE_CAPACITY,
        "warning",
        message,
        column,
        reported=cargo,
        expected=limit,
        unit=unit,
        at_stake_t=cargo_at_stake_t(review, event, cargo, limit),
    )


CHECKS = (check_cargo_against_capacity,)
