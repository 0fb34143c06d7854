"""What a log lacks as a whole, as one from a company's own sheet often does."""

from collections.abc import Iterator

import pandas as pd

from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.records.log.events import resembled
from mrv.records.schema import TIME_ASSUMED
from mrv.records.ship_records import Records

OMISSION_CHECKS = (catalogue.UNKNOWN_EVENT, catalogue.TIME_ASSUMED, catalogue.SHORE_POWER_NOTES)
_SHORE_POWER_TOLERANCE = 0.02


def omissions(records: Records) -> Iterator[Finding]:
    log = records.log
    for name in dict.fromkeys(log["Event"].tolist()):
        if meant := resembled(name):
            row = log[log.Event == name].iloc[0]
            message = f"The event {quoted(row.Event)} is read as an ordinary row. If it is the {meant}, rename it."
            yield finding_at(row, catalogue.UNKNOWN_EVENT, "warning", message, "Event", subject=row.Event)
    if TIME_ASSUMED in log and not records.ship.plan.per_voyage_exemption:
        yield from _assumed_times(log)
    yield from _shore_power(records)


def _assumed_times(log: pd.DataFrame) -> Iterator[Finding]:
    assumed = log[log[TIME_ASSUMED] != ""]
    # 24:00 belongs to the day that it ends.
    for year, rows in assumed.groupby((assumed.time - pd.Timedelta(seconds=1)).dt.year):
        message = (
            f"The time of day is missing on {len(rows)} rows of {year}. Each day's rows share that day, by their "
            "steaming hours. Fuel and distance add up, but the time at sea is an estimate. Give Time_UTC if you can."
        )
        yield finding_at(rows.loc[rows.time.idxmin()], catalogue.TIME_ASSUMED, "warning", message)


def _shore_power(records: Records) -> Iterator[Finding]:
    """Compare the log with the notes, which are the evidence for it and count only where it lacks their energy."""
    if records.electricity.empty:
        return
    notes, log = records.electricity.drop_duplicates("EDN_Id", keep="last"), records.log
    log = log.drop_duplicates("time", keep="last")
    for year, notes_of_year in notes.groupby(notes.time.dt.year):
        noted_kwh = float(notes_of_year.Electrical_Work.sum())
        logged_kwh = float(log.Shore_Side_Electricity_Reception[log.time.dt.year == year].sum())
        if abs(logged_kwh - noted_kwh) > _SHORE_POWER_TOLERANCE * noted_kwh:
            message = (
                f"The electricity notes of {year} add up to {noted_kwh:.0f} kWh, and the log's shore power to "
                f"{logged_kwh:.0f} kWh. A note counts where the log lacks it. Complete the one that lacks a delivery."
            )
            last_note = notes_of_year.loc[notes_of_year.time.idxmax()]
            yield finding_at(
                last_note,
                catalogue.SHORE_POWER_NOTES,
                "warning",
                message,
                reported=logged_kwh,
                expected=noted_kwh,
                unit="kWh",
            )
