"""Checks on cargo."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import Array, Mask, last_marked, runs
from mrv.checks.dates import disturbed_by_dates
from mrv.checks.draught import Verdict, draught_verdict
from mrv.checks.review import Review
from mrv.checks.rows import as_habit, at_sea, before, events_where, fuel_t, in_doubt, of_period
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.frames import Row, array_of, names_of
from mrv.ledger import Ledger
from mrv.records.log.events import ARRIVAL

_DECLARED = {
    "Cargo_Mt": "t",
    "Passengers": "",
    "Cargo_Total_TEU": "TEU",
    "Cargo_Total_Full_TEU": "TEU",
    "Cargo_CEU": "",
}


def _declared(ledger: Ledger, column: str) -> Array:
    """At each event, the figure of the last Departure or transfer."""
    declaring = last_marked(ledger.declares, -1)
    return np.where(declaring >= 0, array_of(ledger.events, column)[declaring], np.nan)


def _changed_at_sea(ledger: Ledger, column: str) -> Mask:
    if column == "Cargo_Mt" and ledger.records.ship.type == "lng_carrier":
        return np.zeros(len(ledger.events), bool)  # it boils off
    return at_sea(ledger) & (np.abs(array_of(ledger.events, column) - _declared(ledger, column)) > 0)


def _leg_fuel_t(ledger: Ledger, event: int) -> float:
    """The fuel of the passage that this row declares the cargo for, or lies in."""
    declaring = np.flatnonzero(ledger.declares)
    start = declaring[declaring <= event].max(initial=0)
    arrivals = ledger.stays["first"].to_numpy()
    return fuel_t(ledger, start + 1, arrivals[arrivals > start].min(initial=len(ledger.events) - 1))


def _stake_t(ledger: Ledger, event: int, reported: float, expected: float) -> float:
    """Only a declared figure counts for a whole passage."""
    counted_t = _leg_fuel_t(ledger, event) if ledger.declares[event] else fuel_t(ledger, event)
    return counted_t * in_doubt(reported, expected)


def _capacities(review: Review) -> dict[str, float]:
    ship, limits = review.ship, review.limits
    most_t = (ship.deadweight_t or np.inf) * (1 + limits.overload_pct / 100)
    most_m3 = (ship.cargo_capacity_m3 or np.inf) * (1 + limits.overfill_pct / 100)
    return {"Cargo_Mt": most_t, "Deadweight_Carried": most_t, "Cargo_M3": most_m3}


def _slip(reported: float, expected: float) -> str:
    slipped = min(reported, expected) > 0 and any(0.9 < reported / expected / ten < 1.1 for ten in (0.1, 10, 1000))
    return " A digit may have been added or lost." if slipped else ""


def change_at_sea(review: Review) -> Iterator[Finding]:
    ledger, events = review.ledger, review.ledger.events
    found: dict[int, Finding] = {}
    for column in _DECLARED:
        figures = array_of(events, column)
        if np.isnan(figures).all() or not (changed := _changed_at_sea(ledger, column)).any():
            continue
        declared, declares = _declared(ledger, column), ledger.declares
        # A declared figure that cannot be right has its own finding.
        changed &= (declared <= _capacities(review).get(column, np.inf)) & ~disturbed_by_dates(review)
        whole = np.maximum(declared, (review.ship.deadweight_t or 0) * (column == "Cargo_Mt"))
        matters = np.abs(figures - declared) > whole * review.limits.cargo_change_pct / 100
        given = np.flatnonzero(~np.isnan(figures))
        in_leg = np.append((at_sea(ledger) & ~declares)[given], False)
        for first, last in runs(changed[given]):
            rows = given[first : last + 1]
            all_agree = len(rows) > 1 and np.ptp(figures[rows]) == 0 and not in_leg[last + 1]
            if all_agree and declares[given[first - 1]]:
                event, values = given[first - 1], (declared[rows[0]], figures[rows[0]])
                text = (
                    f"{column} is {values[0]:.10g} here, but {values[1]:.10g} on all later rows of the leg."
                    f"{_slip(*values)} This figure is the one that counts, so check it."
                )
            else:
                event = rows[np.argmax(matters[rows])]
                is_arrival = array_of(events, "kind")[event] == ARRIVAL
                cause = "the Arrival earlier if cargo work had begun" if is_arrival else "the call or STS event if any"
                values = figures[event], declared[event]
                text = (
                    f"{column} changes at sea from {values[1]:.10g} to {values[0]:.10g}.{_slip(*values)} The "
                    f"departure's figure counts. Correct the row, or log {cause}."
                )
            severity: Severity = "warning" if matters[rows].any() else "note"
            details = {"reported": values[0], "expected": values[1], "at_stake_t": _stake_t(ledger, event, *values)}
            finding = finding_at(
                Row(events, event),
                catalogue.CARGO_CHANGE_AT_SEA,
                severity,
                text,
                column,
                unit=_DECLARED[column],
                **details,
            )
            found.setdefault(event, finding)
    yield from found.values()


def above_capacity(review: Review) -> Iterator[Finding]:
    ledger, ship, events = review.ledger, review.ship, review.ledger.events
    found: dict[int, Finding] = {}

    def add(event: int, amount: float, column: str) -> None:
        limit, unit = (ship.cargo_capacity_m3, "m³") if column == "Cargo_M3" else (ship.deadweight_t, "t")
        message = (
            f"A cargo of {amount:.10g} {unit} is above the {'deadweight' if unit == 't' else 'capacity'} of "
            f"{limit:.10g} {unit}.{' It may have a digit too many.' if amount > 2 * (limit or 0) else ''} "
            "Check it against the bill of lading."
        )
        values = {"reported": amount, "expected": limit, "at_stake_t": _stake_t(ledger, event, amount, limit or 0)}
        finding = finding_at(
            Row(events, event), catalogue.CARGO_ABOVE_CAPACITY, "warning", message, column, unit=unit, **values
        )
        found.setdefault(event, finding)

    for column, most in _capacities(review).items():
        figures = array_of(events, column)
        if (over := figures > most).any():
            # A change at sea has its own finding, and a figure is queried once however long it is repeated.
            over &= ~_changed_at_sea(ledger, column) | (column not in _DECLARED) | (_declared(ledger, column) > most)
            given = np.flatnonzero(~np.isnan(figures))
            for first, last in runs(over[given]):
                rows = given[first : last + 1]
                declaring = rows[ledger.declares[rows]]
                for event in (
                    declaring[figures[declaring] != before(figures[declaring])] if len(declaring) else rows[:1]
                ):
                    add(event, figures[event], column)
    # Cargo that is worked out from units or from the displacement.
    intervals, most_t = ledger.intervals, _capacities(review)["Cargo_Mt"]
    for name in (name for name in names_of(intervals) if name in ("cargo_mass", "cargo_deadweight")):
        if (over := (array_of(intervals, name) > most_t) & (array_of(intervals, "voyage") >= 0)).any():
            stated = np.concatenate([events.Cargo_Mt, events.Deadweight_Carried])
            for row in intervals[over & ~intervals[name].isin(stated)].drop_duplicates(["voyage", name]).itertuples():
                add(row.event - 1, getattr(row, name), "")
    yield from as_habit(review, found.values(), len(ledger.stays), "Check the ship's particulars too.")


def against_draught(review: Review) -> Iterator[Finding]:
    ledger = review.ledger
    verdict = draught_verdict(review)
    if verdict is None or not verdict.misfits.any():
        return
    column, declares, sea = verdict.column, ledger.declares, at_sea(ledger)
    queried = array_of(ledger.events, column) > _capacities(review).get(column, np.inf)
    if column in _DECLARED:
        changed = _changed_at_sea(ledger, column)
        queried |= changed | (declares & np.roll(changed & ~verdict.misfits, -1))
    judged = np.flatnonzero(verdict.judged & ~queried)
    found = []
    for first, last in runs(verdict.misfits[judged]):
        rows = judged[first : last + 1]
        event = int(rows[np.argmax(declares[rows])])
        following = judged[min(last + 1, len(judged) - 1)]
        # Around cargo work one of the two figures often lags, and the rows after it put that right.
        in_port = ~sea[rows] & (np.abs(verdict.cargo_t[following] - verdict.cargo_t[judged[max(first - 1, 0)]]) > 0)
        lags = following > rows[-1] and verdict.cargo_t[following] == verdict.cargo_t[rows[-1]]
        if not (lags and (in_port[0] or declares[rows[0]])):
            found.append(_draught_finding(review, verdict, event, "warning", blames_draught=lags))
        elif declares[rows].any():
            found.append(_draught_finding(review, verdict, event, "note", blames_draught=True))
    chances = int((declares & of_period(review, array_of(ledger.events, "time"))).sum())
    yield from as_habit(review, (f for f in found if f.severity == "note"))
    warnings = [f for f in found if f.severity != "note"]
    # Only whole voyages that misfit again and again point to the particulars.
    declaring = {row.time for _, row in events_where(ledger, declares & verdict.misfits)}
    yield from (f for f in warnings if f.time not in declaring)
    yield from as_habit(review, (f for f in warnings if f.time in declaring), chances, "Check [hull] in ship.toml too.")


def _draught_finding(
    review: Review, verdict: Verdict, event: int, severity: Severity, *, blames_draught: bool
) -> Finding:
    row, cargo_t, carried_t = Row(review.ledger.events, event), verdict.cargo_t[event], verdict.carried_t[event]
    advice = "The rows after it fit this cargo, so check the draughts."
    message = (
        f"{verdict.column} is {row[verdict.column]:.10g} at a draught of {verdict.draught_m[event]:.2f} m, at which "
        f"the ship carries about {carried_t:.0f} t with fuel and ballast. "
        f"{advice if blames_draught else 'Check the cargo, and then the draughts.'}"
    )
    stake_t = 0.0 if blames_draught else _stake_t(review.ledger, event, cargo_t, carried_t)
    values = {"reported": cargo_t, "expected": carried_t, "unit": "t", "at_stake_t": stake_t}
    column = "Draft_Actual_Aft" if blames_draught else verdict.column
    return finding_at(row, catalogue.CARGO_DRAUGHT, severity, message, column, **values)


CHECKS = (change_at_sea, above_capacity, against_draught)
