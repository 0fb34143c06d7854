"""The cargo on board in IMO's measures, which are not always the ones that EU MRV gives the ship's type."""

import numpy as np

from mrv.arrays import Array, Indices, last_marked, totals_if_given
from mrv.frames import array_of
from mrv.ledger.timeline.loads import first_given
from mrv.records.cargo_kinds import CargoKinds
from mrv.records.log.events import TRANSFERS
from mrv.records.readings import survey_density_kg_m3
from mrv.regimes.imo.rows import Rows

WORK_UNITS = {
    "mass": "t·nm",
    "teu": "TEU·nm",
    "passengers": "passenger·nm",
    "gross_tonnage": "GT·nm",
    "volume": "m³·nm",
    "deadweight": "t deadweight·nm",
}
WORK_RULE = "Cargo on board times distance. Movement in a port of call adds none."
_COLUMNS = {"mass": "Cargo_Mt", "teu": "Cargo_Total_TEU", "passengers": "Passengers"}
_NEAR_ENOUGH = np.timedelta64(6, "h")


def voyage_nm(rows: Rows) -> Array:
    return np.where(rows.on_voyage, rows.distance_nm, 0.0)


def transport_work(rows: Rows, measure: str) -> Array:
    """For each interval; NaN where the ship sailed and its cargo or its distance is not known."""
    sailed_nm = voyage_nm(rows)
    work = np.where(sailed_nm != 0, _cargo(rows, measure) * sailed_nm, 0.0)
    return np.where(rows.distance_is_unknown, np.nan, work)


def total_work(work: Array) -> float | None:
    """None if some of it is unknown, and the rest is nothing."""
    total = float(np.nansum(work))
    return None if np.isnan(work).any() and not total else total


def _cargo(rows: Rows, measure: str) -> Array:
    if measure == "gross_tonnage":
        return np.full(len(rows.intervals), rows.ship.gross_tonnage)
    if f"cargo_{measure}" in rows.ledger.intervals:
        # The ledger puts 0 for a cargo that it has no figure for.
        own = rows.of_intervals(f"cargo_{measure}")
        return np.where(rows.of_intervals("cargo_estimate") & (own == 0), np.nan, own)
    logged = array_of(rows.ledger.events, _COLUMNS[measure])
    if measure == "teu":
        logged = first_given(logged, _listed_teu(rows), array_of(rows.ledger.events, "Cargo_Total_Full_TEU"))
    if measure != "passengers":
        logged = first_given(logged, np.where(array_of(rows.ledger.events, "Cargo_Mt") == 0, 0.0, np.nan))
    cargo = on_board(rows, logged, rows.event)
    if measure == "mass" and "cargo_volume" in rows.ledger.intervals:
        volume_m3 = _cargo(rows, "volume")
        return first_given(cargo, np.where(volume_m3 == 0, 0.0, volume_m3 * _density_t_m3(rows)))
    return cargo


def _declaring(rows: Rows) -> Indices:
    """The events at which a load begins. The first stands in for a Departure before the records."""
    stays, kinds = rows.ledger.stays, array_of(rows.ledger.events, "kind")
    left = array_of(stays, "last", np.intp)[~np.isnat(array_of(stays, "departure"))]
    return np.unique(np.concatenate([[0], left, np.flatnonzero(np.isin(kinds, TRANSFERS))]))


def on_board(rows: Rows, figures: Array, event: Indices) -> Array:
    """In the interval up to each `event`: the figure on the last Departure or STS row before it.

    Where that is empty, a stop without cargo work changes nothing, and any other takes its leg's next figure.
    """
    stays, begins, kinds = rows.ledger.stays, _declaring(rows), array_of(rows.ledger.events, "kind")
    arrivals, count = np.append(array_of(stays, "first", np.intp), len(figures) - 1), len(figures)
    leg_end = arrivals[np.searchsorted(arrivals[:-1], begins, "right")]
    given = np.append(np.flatnonzero(~np.isnan(figures)), count)
    following = given[np.searchsorted(given, begins)]
    in_leg = following <= np.minimum(leg_end, np.append(begins[1:] - 1, count))
    filled = np.where(in_leg, np.append(figures, np.nan)[following], np.nan)
    ends_a_transfer = np.append(False, (kinds[begins[1:]] == TRANSFERS[1]) & (kinds[begins[:-1]] == TRANSFERS[0]))
    no_cargo_work = np.isin(begins, array_of(stays, "last")[~array_of(stays, "cargo_call", bool)]) | ends_a_transfer
    source = last_marked(~(no_cargo_work & np.isnan(figures[begins])), 0)
    return filled[source][np.searchsorted(begins, event) - 1]


def _listed_teu(rows: Rows) -> Array:
    """By event, from the cargo table's containers."""
    listed, times = rows.ledger.records.cargo, array_of(rows.ledger.events, "time")
    if listed.empty:
        return np.full(len(times), np.nan)
    begins, wanted = _declaring(rows), listed.time.to_numpy()
    event = begins[np.searchsorted(times[begins][:-1] + np.diff(times[begins]) // 2, wanted)]
    listed = listed.assign(event=event, Kind=listed.Kind.str.lower())[np.abs(times[event] - wanted) <= _NEAR_ENOUGH]
    listed = listed.sort_values("time", kind="stable").drop_duplicates(["event", "Kind"], keep="last")
    teu = listed.Count.to_numpy() * listed.Kind.map(CargoKinds(rows.ship, rows.law).teu).to_numpy(np.float64)
    is_container = ~np.isnan(teu)
    return totals_if_given(listed.event.to_numpy()[is_container], teu[is_container], len(times))


def _density_t_m3(rows: Rows) -> Array:
    """The log's, or else that of the last custody transfer survey."""
    density_t_m3, surveys = rows.of_intervals("cargo_density_t_m3"), rows.ledger.records.ctms
    if surveys.empty:
        return density_t_m3
    times, surveyed_kg_m3 = array_of(surveys, "time"), array_of(surveys, "Density_kg_m3")
    if np.isnan(surveyed_kg_m3).any():
        surveyed_kg_m3 = survey_density_kg_m3(surveys)
    order = np.argsort(times, kind="stable")
    last = np.maximum(np.searchsorted(times[order], rows.of_intervals("start"), "right") - 1, 0)
    return first_given(density_t_m3, surveyed_kg_m3[order][last] / 1000)
