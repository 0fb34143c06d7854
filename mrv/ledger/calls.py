"""Which stays are ports of call (Regulation (EU) 2015/757, Article 3(b))."""

import numpy as np
import pandas as pd

from mrv.arrays import Mask
from mrv.errors import quoted
from mrv.ledger.stays import Stay
from mrv.ledger.workings import Workings
from mrv.records import events
from mrv.times import TIME, moment

_CARGO_COLUMNS = ("Cargo_Mt", "Cargo_M3", "Passengers", "Cargo_Total_TEU", "Cargo_Total_Full_TEU", "Cargo_CEU")
_BOIL_OFF_IN_PORT = 0.01  # of a full cargo: less than this is no cargo work on an LNG carrier


def stay_table(work: Workings, stays: list[Stay]) -> pd.DataFrame:
    """One row for each stay. `cargo_call` leaves the transhipment rule out, which not every regime has."""
    first, last = (np.array([getattr(stay, end) for stay in stays], dtype=np.intp) for end in ("first", "last"))
    worked = _cargo_worked(work, first, last) if stays else np.zeros(0, bool)
    cells, times = work.events.Purposes_Of_Call.to_numpy(), work.times
    verdicts = [_verdict(work, stay, cells, bool(was_worked)) for stay, was_worked in zip(stays, worked, strict=True)]
    transhipment = [_is_transhipment(work, stay) for stay in stays]
    table = pd.DataFrame(
        {
            "port": np.array([stay.port for stay in stays], dtype=object),
            "first": first,
            "last": last,
            "arrival": np.array([times[stay.first] if stay.has_arrival else None for stay in stays], dtype=TIME),
            "departure": np.array([times[stay.last] if stay.has_departure else None for stay in stays], dtype=TIME),
            "cargo_call": np.array([is_call for is_call, _ in verdicts], dtype=bool),
            "reason": np.where(transhipment, "listed transhipment port", [reason for _, reason in verdicts]),
        }
    )
    return table.assign(call=table.cargo_call & ~np.array(transhipment, dtype=bool))


def _verdict(work: Workings, stay: Stay, cells: np.ndarray, worked: bool) -> tuple[bool, str]:
    # Until the Departure is reported, any row of the stay may say what it is for.
    given = [cells[stay.last]] if stay.has_departure else cells[stay.first + (stay.first < stay.last) :]
    purposes, unknown = events.purposes(next(filter(None, reversed(given)), ""))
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
            work.remark(stay.last, "purpose-of-call", "warning", message)
        return is_call, ", ".join(purposes)
    if worked:
        return True, "cargo or passengers worked"
    if stay.has_arrival and stay.has_departure:
        message = f"The stay at {stay.port} has no purpose and no cargo work, so it is no port of call."
        work.remark(stay.last, "purpose-of-call", "note", message)
        return False, "no cargo or passengers worked"
    if stay.first < stay.last:
        message = f"The records hold only part of the stay at {stay.port}. It is taken as a port of call."
        work.remark(stay.last, "open-stay", "note", message)
    return True, "assumed, as only part of the stay is recorded"


def _cargo_worked(work: Workings, first: np.ndarray, last: np.ndarray) -> Mask:
    log = work.events
    is_transfer = log.kind.isin(events.TRANSFERS).to_numpy()
    signs = np.cumsum((log.Time_Elapsed_Loading_Unloading > 0).to_numpy() | is_transfer)
    worked = signs[last] > signs[first]
    surveys = np.sort(work.records.ctms.time.to_numpy())
    worked |= np.searchsorted(surveys, work.times[last], "right") > np.searchsorted(surveys, work.times[first], "left")

    declared = is_transfer.copy()
    declared[last] = True
    for column in _CARGO_COLUMNS:
        figures = log[column]
        if figures.isna().all():
            continue
        slack = _BOIL_OFF_IN_PORT * figures.max() if work.ship.type == "lng_carrier" else 0.0
        on_leaving, on_arrival = figures.ffill().to_numpy()[last], figures.ffill().to_numpy()[first]
        carried = figures.where(declared).ffill().shift().to_numpy()[last]
        # A figure that changed at sea is a slip of the pen, so cargo must differ from both of these.
        worked |= (np.abs(on_leaving - on_arrival) > slack) & ~(np.abs(on_leaving - carried) <= slack)
    if not work.records.cargo.empty:
        counts = work.records.cargo.pivot_table("Count", "time", "Kind", "last", fill_value=0.0)
        changes = counts.index[counts.diff().abs().sum(axis=1) > 0]
        worked |= np.isin(work.times[last], changes.to_numpy(TIME))
    return worked


def _is_transhipment(work: Workings, stay: Stay) -> bool:
    if work.ship.type != "container_ship":
        return False
    listed = work.law.find("eu_mrv.transhipment_ports", moment(work.times[stay.first]).date())
    if listed and (meant := listed.value["confusable"].get(stay.port)):
        message = f"{stay.port} is not a listed transhipment port. If the ship was at {meant}, correct the code."
        work.remark(stay.first, "transhipment-port", "warning", message)
    return bool(listed and stay.port in listed.value["ports"])
