"""Checks on fuel that need no model."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import runs, totals
from mrv.checks.review import Review
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.place import Place
from mrv.frames import Row, among, array_of, arrays_of, coded, firsts, frame, groups, rows_where, where
from mrv.ledger import Ledger
from mrv.performance.engine import REFERENCE_MJ_KG, base_g_kwh, calorific_value_mj_kg, engine_kind
from mrv.records.log.columns import CONSUMER_KINDS
from mrv.records.settings.ship import Source
from mrv.times import moment

_MOST_G_KWH, _WORST = 285.0, 1.35


def negative_figures(review: Review) -> Iterator[Finding]:
    ledger = review.ledger
    figures = {name: own for name, own in arrays_of(ledger.events).items() if own.dtype == np.float64}
    corrections = {(each.place, each.column) for each in ledger.findings if each.check == catalogue.FUEL_CORRECTION}
    for position, column in np.argwhere(np.array(list(figures.values())).T < 0):
        name = list(figures)[column]
        value = float(figures[name][position])
        if (
            name.startswith(("Latitude", "Longitude"))
            or (Place.of_row(Row(ledger.events, position)), name) in corrections
        ):
            continue
        cause = "more than the rows before it can give back" if "_consumption" in name.lower() else "which cannot be"
        message = f"{name} is {value:.10g}, {cause}. Leave a cell empty if it is not known."
        yield finding_at(
            Row(ledger.events, position), catalogue.NEGATIVE, "error", message, name, subject=name, reported=value
        )
    for table, column in ((ledger.records.cargo, "Count"), (ledger.records.meters, "Reading")):
        for row in rows_where(table, array_of(table, column) < 0):
            yield finding_at(
                row, catalogue.NEGATIVE, "error", f"{column} is {getattr(row, column):.10g}, which cannot be.", column
            )
    exhaust = ledger.records.exhaust
    for row in rows_where(exhaust, np.fmin(array_of(exhaust, "Flow_Nm3_h"), array_of(exhaust, "Flow_m3_h")) < 0):
        yield finding_at(row, catalogue.NEGATIVE, "error", "The exhaust flow is negative, which cannot be.")


def above_engine_power(review: Review) -> Iterator[Finding]:
    """The log's figures are checked, and what instruments found, as a misread counter shows nowhere else."""
    ledger = review.ledger
    yield from _above_power(review, ledger.logged, "is logged with")
    if ledger.is_direct.any():
        yield from _above_power(review, where(ledger.parts, ledger.is_direct), "is measured with")


def _most_t_h(review: Review, source: Source) -> float:
    """In gas oil, when overloaded and in poor repair."""
    is_steam = source.kind == "main_engine" and review.model.vessel.engine == "steam plant"
    kind = "steam plant" if is_steam else engine_kind(source, is_usually_slow=False)
    return (source.power_kw or np.nan) * max(_MOST_G_KWH, _WORST * base_g_kwh(kind, None)) / 1e6


def _above_power(review: Review, logged: pd.DataFrame, how: str) -> Iterator[Finding]:
    if logged.empty:
        return
    ledger, hours = review.ledger, review.hours
    event, consumer = array_of(ledger.intervals, "event")[array_of(logged, "interval")], array_of(logged, "consumer")
    fuel, names = coded(array_of(logged, "fuel"))
    worth = np.array([min(calorific_value_mj_kg(name) / REFERENCE_MJ_KG, 1) for name in names])[fuel]
    source, sources = coded(consumer, sort=True)
    line = groups(event, source)
    first = firsts(line)
    tonnes, oil_t = (totals(line, array_of(logged, "tonnes") * factor, len(first)) for factor in (1, worth))
    most_t = (
        np.array([_most_t_h(review, ledger.sources[name]) for name in sources])[source[first]] * hours[event[first]]
    )
    if not (is_above := (oil_t > most_t) & (tonnes > review.limits.least_fuel_t)).any():
        return
    sums = {"event": event[first], "consumer": consumer[first], "tonnes": tonnes, "oil_t": oil_t, "most_t": most_t}
    for row in rows_where(frame(sums), is_above):
        message = (
            f"{quoted(row.consumer)} {how} {row.tonnes:.1f} t in {hours[row.event]:.1f} h, more than "
            f"{ledger.sources[row.consumer].power_kw:.10g} kW can burn. Check the figure and the time."
        )
        column = _largest_figure(ledger, row.event, row.consumer) if logged is ledger.logged else ""
        limit_t = row.most_t * row.tonnes / row.oil_t
        values = {"reported": row.tonnes, "expected": limit_t, "unit": "t", "at_stake_t": row.tonnes - limit_t}
        yield finding_at(
            Row(ledger.events, row.event),
            catalogue.FUEL_ABOVE_POWER,
            "warning",
            message,
            column,
            subject=row.consumer,
            **values,
        )


def _largest_figure(ledger: Ledger, event: int, consumer: str) -> str:
    figures = rows_where(ledger.figures, array_of(ledger.figures, "event") == event)
    own = [figure for figure in figures if CONSUMER_KINDS.get(figure.user) == ledger.sources[consumer].kind]
    return max(own, key=lambda figure: figure.tonnes).column if own else ""


def return_above_supply(review: Review) -> Iterator[Finding]:
    ledger = review.ledger
    entries = ledger.entries
    is_negative = array_of(entries, "tonnes") < -review.limits.least_fuel_t
    for row in rows_where(entries, is_negative & (array_of(entries, "method") == "C")):
        message = (
            f"{-row.tonnes:.1f} t more {row.fuel} came back from {quoted(row.consumer)} than went to it. "
            "Check its meters."
        )
        values = {"subject": row.consumer, "reported": row.tonnes, "unit": "t", "at_stake_t": -row.tonnes}
        yield Finding(catalogue.RETURN_ABOVE_SUPPLY, "error", message, moment(row.end), **values)


def blank_rows_in_a_balance(review: Review) -> Iterator[Finding]:
    """The total is right, but the share of a row with no figures is a guess."""
    ledger = review.ledger
    intervals, parts = ledger.intervals, ledger.parts
    blank = (array_of(intervals, "distance_nm") > 0) & (array_of(intervals, "share") > 0)
    blank[array_of(ledger.logged, "interval")] = False
    if ledger.logged.empty or not blank.any():
        return
    by_log = np.append(array_of(ledger.measurements, "logged_t") > 0, False)[array_of(parts, "measurement")]
    blank[array_of(parts, "interval")[~by_log]] = False
    shared_t = totals(array_of(parts, "interval"), array_of(parts, "tonnes"), len(intervals))
    for first, last in runs(blank):
        tonnes = float(shared_t[first : last + 1].sum())
        message = (
            f"The ship sails here with no fuel logged. At the rates of the rows nearby, it takes {tonnes:.1f} t of "
            "what the stock gives. Enter the figures."
        )
        row, span = Row(ledger.events, intervals.event[first]), (intervals.start[first], intervals.end[last])
        values: dict[str, Any] = {"at_stake_t": tonnes, "span": (moment(span[0]), moment(span[1]))}
        yield finding_at(row, catalogue.FUEL_NOT_LOGGED, "warning", message, **values)


def instruments_against_log(review: Review) -> Iterator[Finding]:
    """Compared by leg and by stay, as readings need not fall on the log's times."""
    ledger = review.ledger
    intervals, limits = ledger.intervals, review.limits
    stretch = np.cumsum(np.diff(array_of(intervals, "stay"), prepend=-2) != 0)
    measured = set(array_of(ledger.measurements, "consumer")) - {""}
    for name in sorted(measured and measured.intersection(array_of(ledger.logged, "consumer"))):
        at, sums_t = [], []
        for table in (ledger.logged, ledger.entries):
            own = array_of(table, "consumer") == name
            at.append(array_of(table, "interval")[own])
            sums_t.append(totals(stretch[at[-1]], array_of(table, "tonnes")[own], stretch[-1] + 1))
        slack_t = limits.least_fuel_t + limits.log_error_pct / 100 * np.abs(sums_t[0])
        for number in np.flatnonzero(np.abs(sums_t[1] - sums_t[0]) > slack_t):
            logged_t, used_t = (float(own_t[number]) for own_t in sums_t)
            within = (both := np.concatenate(at))[stretch[both] == number]
            message = (
                f"In the leg or stay up to here {quoted(name)} used {used_t:.1f} t by its instruments, and "
                f"{logged_t:.1f} t by the log. The instruments' figure counts. Check their readings."
            )
            values: dict[str, Any] = {
                "reported": logged_t,
                "expected": used_t,
                "unit": "t",
                "at_stake_t": abs(used_t - logged_t),
            }
            values["span"] = moment(intervals.start[within.min()]), moment(intervals.end[within.max()])
            event = Row(ledger.events, intervals.event[within.max()])
            yield finding_at(event, catalogue.INSTRUMENTS_AGAINST_LOG, "warning", message, subject=name, **values)


def deliveries_never_used(review: Review) -> Iterator[Finding]:
    """A note under one fuel's name, with the stock kept under another's, would hide a whole delivery."""
    ledger = review.ledger
    unused = set(array_of(ledger.deliveries, "fuel"))
    for table in (ledger.measurements, ledger.figures, ledger.parts, ledger.tank_readings):
        unused -= set(array_of(table, "fuel")) if unused else set()
    for note in rows_where(ledger.deliveries, among(array_of(ledger.deliveries, "fuel"), unused)):
        message = (
            f"{note.tonnes:.10g} t of {note.fuel} is delivered, but no stock or consumption of it is on record. "
            "Check the type."
        )
        yield finding_at(
            ledger.records.bunkers.loc[note.record],
            catalogue.DELIVERY_UNUSED,
            "warning",
            message,
            "Fuel_Type",
            subject=note.batch,
            at_stake_t=abs(note.tonnes),
        )


def shares_above_consumption(review: Review) -> Iterator[Finding]:
    ledger = review.ledger
    if not (array_of(ledger.figures, "role") == "share").any():
        return
    figures = ledger.figures[ledger.figures.role != "stock"]
    sums = figures.pivot_table("tonnes", "event", "role", "sum")
    for event in sums.index[sums["share"] > sums.get("consumption", np.nan) + 0.01]:
        message = "Cargo heating, pumps and dynamic positioning are parts of the row's consumption, but exceed it."
        yield finding_at(Row(ledger.events, event), catalogue.SHARE_ABOVE_TOTAL, "warning", message)


def fuel_in_both_schemes(review: Review) -> Iterator[Finding]:
    ledger, period = review.ledger, review.period
    is_named, has_tonnes = array_of(ledger.figures, "batch") != "", array_of(ledger.figures, "tonnes") > 0
    if not (is_named & has_tonnes).any():
        return
    line = groups(*(array_of(ledger.figures, name) for name in ("event", "user", "fuel")))
    if not np.isin(line[is_named & has_tonnes], line[~is_named & has_tonnes]).any():
        return
    figures = ledger.figures[(ledger.figures.role != "share") & (ledger.figures.tonnes > 0)]
    figures = figures[period.holds(array_of(ledger.events, "time"))[figures.event]]
    keys = ["event", "user", "fuel"]
    both = figures[figures.batch != ""].merge(figures[figures.batch == ""], on=keys, suffixes=("", "_typed"))
    for row in both.drop_duplicates(["user", "fuel"]).itertuples():
        message = (
            f"{row.fuel} is given in both {row.column} and {row.column_typed}, here and perhaps later. "
            "The tonnes differ, so the two are added."
        )
        yield finding_at(Row(ledger.events, row.event), catalogue.TWO_SCHEMES, "warning", message)


CHECKS = (
    negative_figures,
    above_engine_power,
    return_above_supply,
    blank_rows_in_a_balance,
    instruments_against_log,
    deliveries_never_used,
    shares_above_consumption,
    fuel_in_both_schemes,
)
