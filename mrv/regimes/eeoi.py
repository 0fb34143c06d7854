"""The Energy Efficiency Operational Indicator (IMO circular MEPC.1/Circ.684). It is voluntary, so any ship has one."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mrv.arrays import Array, Indices, Mask, divide, totals
from mrv.blocks import Block, Cell
from mrv.frames import array_of
from mrv.ledger import cargo_measures
from mrv.regimes import Basis, Outcome, Regime
from mrv.regimes.imo.carbon import Carbon, carbon_of
from mrv.regimes.imo.cargo import WORK_RULE, WORK_UNITS, total_work, transport_work, voyage_nm
from mrv.regimes.imo.fuel_table import CO2_RULE, fuel_table
from mrv.regimes.imo.outcome import outcome, shown
from mrv.regimes.imo.rows import Rows, Tally
from mrv.times import moment
from mrv.wording import Number

_BY_PASSENGERS = ("passenger_ship", "cruise_ship", "ro_pax_ship")


@dataclass(frozen=True)
class _Voyages:
    """The circular's voyage runs from a departure to the next, so it has the stay at its destination."""

    rows: Rows
    carbon: Carbon
    measure: str
    work: Array  # by interval
    numbers: Indices  # in the rows' voyages; -1 for time in port before the first
    of_interval: Indices  # a position in `numbers`

    @property
    def unit(self) -> str:
        return f"g CO₂/{WORK_UNITS[self.measure]}"

    def summed(self, by_interval: Array | Mask) -> Array:
        return totals(self.of_interval, by_interval, len(self.numbers))


def calculate(basis: Basis) -> Outcome:
    rows = Rows(basis)
    numbers, of_interval = np.unique(rows.last_begun, return_inverse=True)
    own = _Voyages(rows, carbon_of(rows, "imo.eeoi_factors"), *_work(rows), numbers, of_interval)
    figures = _figures(own)
    headlines = [(f"EEOI ({own.unit})", _value(figures))]
    if figures["rolling"] is not None:
        name = f"EEOI, last {figures['rolling_voyages']} voyages ({own.unit})"
        headlines.append((name, shown(figures["rolling"], 2)))
    return outcome(rows, figures, partial(_tables, own, figures), headlines)


def _value(figures: dict[str, Any]) -> str | Number:
    return shown(figures["value"], 2, "not known" if figures["transport_work"] is None else "no transport work")


def _work(rows: Rows) -> tuple[str, Array]:
    """In the chosen measure. With no choice and no figure for the usual one, in that of EU MRV."""
    chosen = rows.ship.marpol.eeoi_cargo
    measure: str = chosen or ("passengers" if rows.ship.type in _BY_PASSENGERS else "mass")
    work = transport_work(rows, measure)
    if not chosen and total_work(work) is None:
        measure = cargo_measures(rows.ledger.intervals)[0]
        work = transport_work(rows, measure)
    return measure, work


def _ratios(co2_t: Array, work: Array) -> list[float | None]:
    ratios = divide(co2_t * 1e6, work).tolist()
    return [ratio if has_work else None for ratio, has_work in zip(ratios, (work > 0).tolist(), strict=True)]


def _rolling(values: Array, window: int) -> Array:
    """The sum of each value and those before it in a full window; 0 until there is one."""
    sums = np.convolve(values, np.ones(window), "valid") if len(values) >= window else np.zeros(0)
    return np.append(np.zeros(len(values) - len(sums)), sums)


def _figures(own: _Voyages) -> dict[str, Any]:
    rows, window = own.rows, own.rows.ship.marpol.eeoi_rolling_voyages
    co2_t = own.summed(rows.by_interval(rows.tonnes * own.carbon.factor))
    work, unknown = own.summed(np.nan_to_num(own.work)), own.summed(np.isnan(own.work)) > 0
    # The stay with which a period opens may be all that it has of a voyage. That is no voyage of the window.
    skipped = int(len(own.numbers) > 0 and not own.summed(rows.on_voyage)[0])
    rolling = [None] * skipped + _ratios(_rolling(co2_t[skipped:], window), _rolling(work[skipped:], window))
    first = np.searchsorted(own.of_interval, np.arange(len(own.numbers)))
    last = np.searchsorted(own.of_interval, np.arange(len(own.numbers)), "right") - 1
    # Nor does it name that voyage's ports, which records of this period alone would not give.
    named = np.where(np.arange(len(own.numbers)) < skipped, -1, own.numbers)
    origin, destination = (
        np.append(array_of(rows.voyages, end, object), "")[named] for end in ("origin", "destination")
    )
    columns = {
        "from": [port or None for port in origin],
        "to": [port or None for port in destination],
        "start": np.datetime_as_string(rows.of_intervals("start")[first], "m", "UTC").tolist(),
        "end": np.datetime_as_string(rows.of_intervals("end")[last], "m", "UTC").tolist(),
        "in_port_only": [at < skipped for at in range(len(own.numbers))],
        "co2_t": co2_t.tolist(),
        "distance_nm": own.summed(voyage_nm(rows)).tolist(),
        "transport_work": [
            None if lacks and not sum_ else sum_ for sum_, lacks in zip(work.tolist(), unknown, strict=True)
        ],
        "cargo_missing": unknown.tolist(),
        "value": _ratios(co2_t, work),
        "rolling": rolling,
        "to_date": _ratios(co2_t.cumsum(), work.cumsum()),
    }
    voyages = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    return {
        "value": voyages[-1]["to_date"] if voyages else None,
        "measure": own.measure,
        "co2_t": float(co2_t.sum()),
        "transport_work": total_work(own.work),
        "distance_without_cargo_nm": float(rows.distance_nm[np.isnan(own.work)].sum()),
        "rolling": rolling[-1] if rolling else None,
        "rolling_voyages": window,
        "voyages": voyages,
    }


def _tables(own: _Voyages, figures: dict[str, Any], tally: Tally) -> list[Block]:
    rows, unit, window = own.rows, WORK_UNITS[own.measure], figures["rolling_voyages"]
    co2_t, sailed_nm = rows.tonnes * own.carbon.factor, voyage_nm(rows)

    def sums(key: str, name: str, within: Mask, is_known: bool) -> list[Cell]:
        work = np.where(within, own.work, 0.0)
        return [
            tally.entries(f"{key}-co2", f"CO₂, {name}", co2_t * within[rows.interval_of], rule=CO2_RULE),
            tally.intervals(f"{key}-distance", f"Distance, {name}", sailed_nm * within, "nm"),
            tally.intervals(f"{key}-work", f"Transport work, {name}", work, unit, WORK_RULE, 0)
            if is_known
            else "not known",
        ]

    lines: list[list[Cell]] = []
    for at, voyage in enumerate(figures["voyages"]):
        name = "In port" if voyage["in_port_only"] else f"{voyage['from'] or '?'} to {voyage['to'] or '?'}"
        own_sums = sums(f"voyage-{at + 1}", name, own.of_interval == at, voyage["transport_work"] is not None)
        ratios = [None if voyage[key] is None else shown(voyage[key], 2) for key in ("value", "rolling")]
        lines.append([name, moment(voyage["start"].removesuffix("Z")), *own_sums, *ratios])
    whole = sums("all", "all voyages", np.ones(len(sailed_nm), bool), figures["transport_work"] is not None)
    value = _value(figures)
    note = "EEOI = CO₂ × 1 000 000 / transport work: a ratio of sums, to which a voyage in ballast adds only its CO₂."
    if figures["distance_without_cargo_nm"]:
        note += " Where the cargo is not known there is no transport work either, so the value is too high."
    result = [("CO₂ (t)", whole[0]), (f"Transport work ({unit})", whole[2]), (f"EEOI ({own.unit})", value)]
    heads = ("Voyage", "From (UTC)", "CO₂ (t)", "Distance (nm)", f"Work ({unit})", "EEOI", f"Last {window}")
    by_voyage = (
        "A voyage runs from a departure to the next, and only its part in the period counts. "
        f"The last column is the ratio over that voyage and the {window - 1} before it."
    )
    return [
        Block("EEOI", result, note=note, has_total=True),
        fuel_table(rows, own.carbon, tally),
        Block("EEOI by voyage", [*lines, ["Total", None, *whole, value, None]], heads, by_voyage, has_total=True),
    ]


REGIME = Regime("eeoi", "EEOI", 60, calculate)
