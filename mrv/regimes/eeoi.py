"""The Energy Efficiency Operational Indicator (IMO circular MEPC.1/Circ.684). It is voluntary, so any ship has one."""

from dataclasses import dataclass

import numpy as np
from typing_extensions import TypedDict

from mrv.arrays import Array, Indices, Mask, totals
from mrv.blocks import Block, Cell
from mrv.law.ports import port_label
from mrv.regimes import Basis, Outcome, Regime
from mrv.regimes.common.sections import time_of
from mrv.regimes.common.tally import Tally
from mrv.regimes.imo.carbon import Carbon, carbon_of
from mrv.regimes.imo.cargo import WORK_RULE, WORK_UNITS, total_work, transport_work, voyage_nm
from mrv.regimes.imo.fuel_table import CO2_RULE, fuel_table
from mrv.regimes.imo.outcome import outcome, shown
from mrv.regimes.imo.rows import Rows
from mrv.wording import Number

_BY_PASSENGERS = ("passenger_ship", "cruise_ship", "ro_pax_ship")

EeoiVoyage = TypedDict(
    "EeoiVoyage",
    {
        "from": str | None,
        "to": str | None,
        "start": str,
        "end": str,
        "in_port_only": bool,
        "co2_t": float,
        "distance_nm": float,
        "transport_work": float | None,
        "cargo_missing": bool,
        "value": float | None,
        "rolling": float | None,
        "to_date": float | None,
    },
)


class EeoiSection(TypedDict):
    value: float | None
    measure: str
    co2_t: float
    transport_work: float | None
    distance_without_cargo_nm: float
    rolling: float | None
    rolling_voyages: int
    voyages: list[EeoiVoyage]


@dataclass(frozen=True)
class _Voyages:
    """The circular's voyage runs from a departure to the next, so it includes the stay at its destination."""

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


def calculate(basis: Basis) -> Outcome[EeoiSection]:
    rows = Rows(basis)
    numbers, of_interval = np.unique(rows.last_begun, return_inverse=True)
    voyages = _Voyages(rows, carbon_of(rows, "imo.eeoi_factors"), *_measure_and_work(rows), numbers, of_interval)
    section = _section(voyages)
    headlines = [(f"EEOI ({voyages.unit})", _shown_value(section))]
    if section["rolling"] is not None:
        name = f"EEOI, last {section['rolling_voyages']} voyages ({voyages.unit})"
        headlines.append((name, Number(section["rolling"], 2)))
    return outcome(rows, section, lambda tally: _tables(tally, voyages, section), headlines)


def _shown_value(section: EeoiSection) -> str | Number:
    return shown(section["value"], 2, "not known" if section["transport_work"] is None else "no transport work")


def _measure_and_work(rows: Rows) -> tuple[str, Array]:
    """Use the measure that the set-up chooses, or the type's usual one. If that has no figures, use EU MRV's."""
    chosen = rows.ship.marpol.eeoi_cargo
    if chosen:
        return chosen, transport_work(rows, chosen)
    measure = "passengers" if rows.ship.type in _BY_PASSENGERS else "mass"
    work = transport_work(rows, measure)
    if total_work(work) is None:
        measure = next(iter(rows.intervals.cargo))
        work = transport_work(rows, measure)
    return measure, work


def _eeoi(co2_t: float, work: float) -> float | None:
    return float(co2_t * 1e6 / work) if work > 0 else None


def _rolling_sums(values: Array, window: int, skipped: int) -> Array:
    """Add each value to those before it in a full window. The sum is 0 until there is one."""
    sums = np.zeros(len(values))
    if len(values) - skipped >= window:
        sums[skipped + window - 1 :] = np.convolve(values[skipped:], np.ones(window), "valid")
    return sums


def _section(voyages: _Voyages) -> EeoiSection:
    rows = voyages.rows
    co2_t = voyages.summed(rows.by_interval(rows.tonnes * voyages.carbon.factor))
    listed = _list_voyages(voyages, co2_t)
    return {
        "value": listed[-1]["to_date"] if listed else None,
        "measure": voyages.measure,
        "co2_t": float(co2_t.sum()),
        "transport_work": total_work(voyages.work),
        "distance_without_cargo_nm": float(rows.intervals.distance_nm[np.isnan(voyages.work)].sum()),
        "rolling": listed[-1]["rolling"] if listed else None,
        "rolling_voyages": rows.ship.marpol.eeoi_rolling_voyages,
        "voyages": listed,
    }


def _list_voyages(voyages: _Voyages, co2_t: Array) -> list[EeoiVoyage]:
    rows, window = voyages.rows, voyages.rows.ship.marpol.eeoi_rolling_voyages
    work = voyages.summed(np.nan_to_num(voyages.work))
    cargo_missing = voyages.summed(np.isnan(voyages.work)) > 0
    distance_nm = voyages.summed(voyage_nm(rows))
    # The stay with which a period opens may be all that it has of a voyage. That is no voyage of the window.
    opens_in_port = len(voyages.numbers) > 0 and not voyages.summed(rows.on_voyage)[0]
    rolling_co2_t = _rolling_sums(co2_t, window, int(opens_in_port))
    rolling_work = _rolling_sums(work, window, int(opens_in_port))
    co2_to_date_t, work_to_date = co2_t.cumsum(), work.cumsum()
    positions = np.arange(len(voyages.numbers))
    start = rows.intervals.start[np.searchsorted(voyages.of_interval, positions)]
    end = rows.intervals.end[np.searchsorted(voyages.of_interval, positions, "right") - 1]
    start_stamps = np.datetime_as_string(start, "m", "UTC").tolist()
    end_stamps = np.datetime_as_string(end, "m", "UTC").tolist()

    listed: list[EeoiVoyage] = []
    for row, number in enumerate(voyages.numbers.tolist()):
        in_port_only = opens_in_port and row == 0
        # Such a stay does not name its voyage's ports, which records of this period alone would not give.
        origin = destination = ""
        if number >= 0 and not in_port_only:
            origin, destination = rows.voyages.origin[number], rows.voyages.destination[number]
        listed.append(
            {
                "from": origin or None,
                "to": destination or None,
                "start": start_stamps[row],
                "end": end_stamps[row],
                "in_port_only": in_port_only,
                "co2_t": float(co2_t[row]),
                "distance_nm": float(distance_nm[row]),
                "transport_work": None if cargo_missing[row] and not work[row] else float(work[row]),
                "cargo_missing": bool(cargo_missing[row]),
                "value": _eeoi(co2_t[row], work[row]),
                "rolling": _eeoi(rolling_co2_t[row], rolling_work[row]),
                "to_date": _eeoi(co2_to_date_t[row], work_to_date[row]),
            }
        )
    return listed


def _voyage_name(voyage: EeoiVoyage) -> str:
    if voyage["in_port_only"]:
        return "In port"
    origin = port_label(voyage["from"]) if voyage["from"] else "?"
    destination = port_label(voyage["to"]) if voyage["to"] else "?"
    return f"{origin} to {destination}"


def _optional(value: float | None) -> Number | None:
    return None if value is None else Number(value, 2)


def _tables(tally: Tally, voyages: _Voyages, section: EeoiSection) -> list[Block]:
    rows, work_unit, window = voyages.rows, WORK_UNITS[voyages.measure], section["rolling_voyages"]
    co2_t, sailed_nm = rows.tonnes * voyages.carbon.factor, voyage_nm(rows)

    def sums(key: str, name: str, within: Mask, work: float | None) -> tuple[Cell, Cell, Cell]:
        co2 = tally.entries(f"{key}-co2", f"CO₂, {name}", co2_t * within[rows.interval_of], rule=CO2_RULE)
        distance = tally.intervals(f"{key}-distance", f"Distance, {name}", sailed_nm * within, "nm")
        if work is None:
            return co2, distance, "not known"
        values = np.where(within, voyages.work, 0.0)
        return co2, distance, tally.intervals(f"{key}-work", f"Transport work, {name}", values, work_unit, WORK_RULE, 0)

    by_voyage: list[list[Cell]] = []
    for row, voyage in enumerate(section["voyages"]):
        name = _voyage_name(voyage)
        cells = sums(f"voyage-{row + 1}", name, voyages.of_interval == row, voyage["transport_work"])
        ratios = _optional(voyage["value"]), _optional(voyage["rolling"])
        by_voyage.append([name, time_of(voyage["start"]), *cells, *ratios])
    co2, distance, work = sums("all", "all voyages", np.ones(len(sailed_nm), bool), section["transport_work"])
    value = _shown_value(section)
    by_voyage.append(["Total", None, co2, distance, work, value, None])

    result = [("CO₂ (t)", co2), (f"Transport work ({work_unit})", work), (f"EEOI ({voyages.unit})", value)]
    result_note = (
        "EEOI = all CO₂ × 1 000 000 / all transport work. A voyage in ballast adds CO₂, but no transport work."
    )
    if section["distance_without_cargo_nm"]:
        result_note += " Where the cargo is not known there is no transport work either, so the value is too high."
    heads = ("Voyage", "From (UTC)", "CO₂ (t)", "Distance (nm)", f"Work ({work_unit})", "EEOI", f"Last {window}")
    voyage_note = (
        "A voyage runs from one departure to the next, and only its part in the period counts. "
        f"The last column is the EEOI of that voyage together with the {window - 1} before it."
    )
    return [
        Block("EEOI", result, note=result_note, has_total=True),
        fuel_table(rows, voyages.carbon, tally),
        Block("EEOI by voyage", by_voyage, heads, voyage_note, has_total=True),
    ]


REGIME = Regime("eeoi", "EEOI", 60, calculate)
