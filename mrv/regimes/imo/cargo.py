"""The cargo on board in IMO's measures, which are not always the ones that EU MRV gives the ship's type."""

import numpy as np

from mrv.arrays import Array, Indices, last_marked, totals_if_given
from mrv.ledger.timeline.loads import first_given, nearest_loads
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
WORK_RULE = "Cargo on board times distance. Movement within a port of call does not count."


def voyage_nm(rows: Rows) -> Array:
    return np.where(rows.on_voyage, rows.intervals.distance_nm, 0.0)


def transport_work(rows: Rows, measure: str) -> Array:
    """Return each interval's work. It is NaN where the ship sailed and its cargo or its distance is not known."""
    sailed_nm = voyage_nm(rows)
    work = np.where(sailed_nm != 0, _cargo(rows, measure) * sailed_nm, 0.0)
    return np.where(rows.distance_is_unknown, np.nan, work)


def total_work(work: Array) -> float | None:
    """Return the sum, or None if some of the work is unknown and the rest is nothing."""
    total = float(np.nansum(work))
    if not total and np.isnan(work).any():
        return None
    return total


def _cargo(rows: Rows, measure: str) -> Array:
    """Return the cargo on board in each interval, or NaN."""
    intervals = rows.intervals
    if measure == "gross_tonnage":
        return np.full(len(intervals), rows.ship.gross_tonnage)
    if measure in intervals.cargo:
        # The ledger puts 0 for a cargo that it has no figure for.
        cargo = intervals.cargo[measure]
        return np.where(intervals.is_cargo_estimate & (cargo == 0), np.nan, cargo)
    cargo = on_board(rows, _logged_cargo(rows, measure), intervals.event)
    if measure == "mass" and "volume" in intervals.cargo:
        volume_m3 = _cargo(rows, "volume")
        return first_given(cargo, np.where(volume_m3 == 0, 0.0, volume_m3 * _density_t_m3(rows)))
    return cargo


def _logged_cargo(rows: Rows, measure: str) -> Array:
    """Return the figure at each event, for "mass", "passengers" or "teu"."""
    events = rows.events
    if measure == "teu":
        zero_in_ballast = np.where(events.cargo_t == 0, 0.0, np.nan)
        return first_given(events.cargo_teu, _listed_teu(rows), events.cargo_full_teu, zero_in_ballast)
    return {"mass": events.cargo_t, "passengers": events.passengers}[measure]


def _load_events(rows: Rows) -> Indices:
    """Return the events at which a load begins. The first event stands in for a Departure before the records."""
    stays = rows.ledger.stays
    departures = stays.last_event[~np.isnat(stays.departure)]
    transfers = np.flatnonzero(np.isin(rows.events.kind, TRANSFERS))
    return np.unique(np.concatenate([[0], departures, transfers]))


def on_board(rows: Rows, figures: Array, events: Indices) -> Array:
    """Return what is on board in the interval up to each event: the figure on the last Departure or STS row before it.

    Where that is empty, a stop without cargo work changes nothing, and any other stop takes its leg's next figure.
    """
    stays, loads, event_count = rows.ledger.stays, _load_events(rows), len(figures)
    next_arrival = np.append(stays.first_event, event_count - 1)[np.searchsorted(stays.first_event, loads, "right")]
    last_of_leg = np.minimum(next_arrival, np.append(loads[1:] - 1, event_count))
    with_figure = np.append(np.flatnonzero(~np.isnan(figures)), event_count)
    next_with_figure = with_figure[np.searchsorted(with_figure, loads)]
    load_figures = np.where(next_with_figure <= last_of_leg, np.append(figures, np.nan)[next_with_figure], np.nan)

    transfer_begins, transfer_ends = TRANSFERS
    kinds = rows.events.kind[loads]
    ends_a_transfer = np.append(False, (kinds[1:] == transfer_ends) & (kinds[:-1] == transfer_begins))
    without_cargo_work = np.isin(loads, stays.last_event[~stays.is_cargo_call]) | ends_a_transfer
    keeps_earlier_load = without_cargo_work & np.isnan(figures[loads])
    return load_figures[last_marked(~keeps_earlier_load, 0)][np.searchsorted(loads, events) - 1]


def _listed_teu(rows: Rows) -> Array:
    """Return the TEU at each event, from the containers in the cargo table."""
    listed, times = rows.ledger.records.cargo, rows.events.time
    if listed.empty:
        return np.full(len(times), np.nan)
    loads = _load_events(rows)
    load, is_near = nearest_loads(rows.events, loads, listed.time.to_numpy())
    listed = listed.assign(event=loads[load], Kind=listed.Kind.str.lower())[is_near]
    listed = listed.sort_values("time", kind="stable").drop_duplicates(["event", "Kind"], keep="last")
    teu = listed.Count.to_numpy() * listed.Kind.map(CargoKinds(rows.ship, rows.law).teu).to_numpy(np.float64)
    is_container = ~np.isnan(teu)
    return totals_if_given(listed.event.to_numpy()[is_container], teu[is_container], len(times))


def _density_t_m3(rows: Rows) -> Array:
    """Return the cargo's density from the log, or else from the last custody transfer survey."""
    logged_t_m3, surveys = rows.intervals.cargo_density_t_m3, rows.ledger.records.ctms
    if surveys.empty:
        return logged_t_m3
    times, surveyed_kg_m3 = surveys["time"].to_numpy(), surveys["Density_kg_m3"].to_numpy()
    if np.isnan(surveyed_kg_m3).any():
        surveyed_kg_m3 = survey_density_kg_m3(surveys)
    order = np.argsort(times, kind="stable")
    last_survey = np.maximum(np.searchsorted(times[order], rows.intervals.start, "right") - 1, 0)
    return first_given(logged_t_m3, surveyed_kg_m3[order][last_survey] / 1000)
