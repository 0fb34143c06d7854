"""Which stays are ports of call (Regulation (EU) 2015/757, Article 3(b))."""

import numpy as np
import pandas as pd

from mrv.arrays import Indices, Mask, carried_forward
from mrv.errors import quoted
from mrv.frames import among, array_of, frame
from mrv.law.territory import in_eea
from mrv.ledger.loads import Loads, first_given
from mrv.ledger.stays import Stay
from mrv.ledger.voyages import UNDECIDED
from mrv.ledger.workings import Workings
from mrv.records import events
from mrv.times import TIME, moment

_CARGO_COLUMNS = ("Cargo_Mt", "Cargo_M3", "Passengers", "Cargo_Total_TEU", "Cargo_Total_Full_TEU", "Cargo_CEU")
_BOIL_OFF_IN_PORT = 0.01  # of a full cargo: less than this is no cargo work on an LNG carrier


def stay_table(work: Workings, stays: list[Stay], loads: Loads) -> pd.DataFrame:
    """One row for each stay. `cargo_call` leaves the transhipment rule out, which not every regime has."""
    first, last, declaring = (
        np.array([getattr(stay, end) for stay in stays], dtype=np.intp) for end in ("first", "last", "declaring")
    )
    worked = _cargo_worked(work, first, last, declaring) | loads.listing_changes(declaring)
    cells, times = array_of(work.events, "Purposes_Of_Call"), work.times
    on_departures = np.where(array_of(work.events, "kind") == events.DEPARTURE, cells, "")
    verdicts = []
    for stay, was_worked in zip(stays, worked, strict=True):
        # Until a Departure is reported, any row of the stay may say what it is for.
        reported = stay.has_departure and not stay.departure_is_inferred
        given = (on_departures if reported else cells)[stay.first : stay.last + 1]
        verdicts.append(_verdict(work, stay, ";".join(dict.fromkeys(given)), bool(was_worked)))
    transhipment = np.array([_is_transhipment(work, stay) for stay in stays], bool)
    cargo_call = np.array([is_call for is_call, _ in verdicts], bool)
    return frame(
        {
            "port": np.array([stay.port for stay in stays], dtype=object),
            "first": first,
            "last": last,
            "arrival": np.where([stay.has_arrival for stay in stays], times[first], np.array(None, TIME)),
            "departure": np.where([stay.has_departure for stay in stays], times[last], np.array(None, TIME)),
            "cargo_call": cargo_call,
            "reason": np.where(
                transhipment, "listed transhipment port", np.array([why for _, why in verdicts], object)
            ),
            "call": cargo_call & ~transhipment,
        }
    )


def _verdict(work: Workings, stay: Stay, given: str, worked: bool) -> tuple[bool, str]:
    purposes, unknown = events.purposes(given)
    calling = events.CARGO_PURPOSES | (events.CREW_PURPOSES if work.ship.type == "offshore_ship" else set())
    if unknown:
        message = (
            f"{quoted(', '.join(unknown))} is no OVD purpose of call, and is left out. Use one such as LoadingCargo."
        )
        work.remark(stay.last, "purpose-of-call", "warning", message)
    if purposes:
        is_call = not calling.isdisjoint(purposes)
        if worked and not is_call:
            message = (
                f"Cargo was worked at {stay.port}, but the purpose is {', '.join(purposes)}, so it is no port of call. "
                "Correct the purpose or the cargo."
            )
            stake_t = work.logged_t(stay.first, stay.last)
            work.remark(stay.last, "purpose-of-call", "warning", message, subject=stay.port, at_stake_t=stake_t)
        return is_call, ", ".join(purposes)
    if worked:
        return True, "cargo or passengers worked"
    if stay.has_arrival and stay.has_departure:
        message = f"The stay at {stay.port} has no purpose and no cargo work, so it is no port of call."
        work.remark(stay.last, "purpose-of-call", "note", message)
        return False, "no cargo or passengers worked"
    if stay.first == stay.last:
        return True, "assumed, as the stay is not recorded"
    # Where the records end in port, take the reading that leaves no fuel out of the report.
    is_call = stay.has_departure or in_eea(stay.port, moment(work.times[stay.last]).date(), work.law)
    message = (
        f"The records hold only part of the stay at {stay.port}, and no purpose. It is taken as "
        f"{'a port of call' if is_call else 'part of the voyage there'}. "
        f"Give its Purposes_Of_Call on {'the Departure' if stay.has_departure else 'any of its rows'}."
    )
    work.remark(stay.last, "open-stay", "warning", message)
    return is_call, UNDECIDED


def _cargo_worked(work: Workings, first: Indices, last: Indices, declaring: Indices) -> Mask:
    log = work.events
    is_transfer = among(array_of(log, "kind"), events.TRANSFERS)
    signs = np.cumsum((array_of(log, "Time_Elapsed_Loading_Unloading") > 0) | is_transfer)
    worked = signs[last] > signs[first]
    surveys = np.sort(array_of(work.records.ctms, "time"))
    worked |= np.searchsorted(surveys, work.times[last], "right") > np.searchsorted(surveys, work.times[first], "left")

    declared = is_transfer.copy()
    declared[declaring] = True
    boils_off = work.ship.type == "lng_carrier"
    for column in _CARGO_COLUMNS:
        figures = array_of(log, column)
        if np.isnan(figures).all():
            continue
        latest = carried_forward(figures)
        # Other rows do not change the cargo, so it arrives as last declared; only LNG dwindles on the way.
        as_declared = np.append(np.nan, carried_forward(np.where(declared & (not boils_off), figures, np.nan)))[
            declaring
        ]
        slack = _BOIL_OFF_IN_PORT * np.nanmax(figures) if boils_off else 0.0
        worked |= np.abs(latest[declaring] - first_given(as_declared, latest[first])) > slack
    return worked


def _is_transhipment(work: Workings, stay: Stay) -> bool:
    if work.ship.type != "container_ship":
        return False
    listed = work.law.find("eu_mrv.transhipment_ports", moment(work.times[stay.first]).date())
    if listed and (meant := listed.value["confusable"].get(stay.port)):
        message = f"{stay.port} is not a listed transhipment port. If the ship was at {meant}, correct the code."
        work.remark(stay.first, "transhipment-port", "warning", message)
    return bool(listed and stay.port in listed.value["ports"])
