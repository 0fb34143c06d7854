"""The mistakes planted in the fleet's records, for the checks to find."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date

from mrv.findings import catalogue
from mrv.findings.check import Check
from mrv.sample.ships.bulk_carrier import BULK_CARRIER
from mrv.sample.ships.container_ship import CONTAINER_SHIP
from mrv.sample.ships.lng_carrier import LNG_CARRIER
from mrv.sample.ships.tanker import TANKER
from mrv.sample.steps import ARRIVAL, NOON, Row, Tables


@dataclass(frozen=True)
class Mistake:
    """A mistake on the first suitable row from a certain day. Records that end before that day do not have it."""

    imo: int
    what: str
    years_back: int
    month: int
    day: int
    plant: Callable[[Tables, date], None]
    check: Check  # the one that finds it
    also: tuple[str, ...] = ()  # others that it may set off

    def earliest(self, this_year: int) -> date:
        return date(this_year - self.years_back, self.month, self.day)


def _from(rows: list[Row], day: date, column: str = "Date_UTC") -> Iterator[Row]:
    return (row for row in rows if row[column] >= day.isoformat())


def _whole_day_at_sea(log: list[Row], day: date) -> Row | None:
    for row in _from(log, day):
        is_whole_day = row["Event"] == NOON and row["Time_Since_Previous_Report"] >= 23
        # In mid-Atlantic the next report is a noon report too.
        if is_whole_day and row["Distance"] > 200 and 20 < row["Longitude_Degree"] < 38:
            return row
    return None


def _mistype_stocktake(tables: Tables, day: date) -> None:
    for row in _from(tables["log.csv"], day):
        if row["Event"] == ARRIVAL:
            row["HFO_ROB"] = round(row["HFO_ROB"] + 100, 2)
            return


def _add_digit_to_distance(tables: Tables, day: date) -> None:
    row = _whole_day_at_sea(tables["log.csv"], day)
    if row:
        row["Distance"] = round(row["Distance"] * 10)


def _lose_delivery_note(tables: Tables, day: date) -> None:
    for note in _from(tables["bunkers.csv"], day, "Bunker_Delivery_Date"):
        if note["Fuel_Type"] == "MGO":
            tables["bunkers.csv"].remove(note)
            return


def _misread_counter(tables: Tables, day: date) -> None:
    for row in _from(tables["meters.csv"], day):
        if row["Meter"] == "AE":
            row["Reading"] += 100_000
            return


def _lose_noon_report(tables: Tables, day: date) -> None:
    row = _whole_day_at_sea(tables["log.csv"], day)
    if row:
        tables["log.csv"].remove(row)


MISTAKES = (
    Mistake(BULK_CARRIER.imo, "an HFO stocktake 100 t too high", 1, 5, 10, _mistype_stocktake, catalogue.STOCK_BALANCE),
    Mistake(TANKER.imo, "a missing delivery note for MGO", 1, 8, 1, _lose_delivery_note, catalogue.STOCK_BALANCE),
    Mistake(BULK_CARRIER.imo, "a distance with an extra digit", 0, 1, 8, _add_digit_to_distance, catalogue.SPEED),
    Mistake(
        CONTAINER_SHIP.imo,
        "the generators' counter misread by 100,000 kg",
        0,
        1,
        14,
        _misread_counter,
        catalogue.METER_READING,
        # These two find it until the next reading shows that it is a stray one.
        also=(catalogue.FUEL_ABOVE_POWER, catalogue.INSTRUMENTS_AGAINST_LOG),
    ),
    Mistake(
        LNG_CARRIER.imo,
        "a missing noon report",
        0,
        1,
        20,
        _lose_noon_report,
        catalogue.REPORTS_MISSING,
        (catalogue.STOCK_BALANCE,),
    ),
)
