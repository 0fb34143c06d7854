"""Which ships, voyages and stays Regulation (EU) 2015/757 covers."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Mask, totals
from mrv.frames import among, array_of
from mrv.law import Law
from mrv.law.territory import each_in_eea
from mrv.ledger import Ledger, cargo_measures
from mrv.records.log.events import key
from mrv.records.settings.ship import Ship
from mrv.regimes import NotCoveredError
from mrv.times import Period

VOYAGE_CATEGORIES = ("between", "departing", "arriving")
IN_PORT, OUTSIDE = "in_port", "outside"
_CATEGORIES = {(True, True): "between", (True, False): "departing", (False, True): "arriving", (False, False): OUTSIDE}
_FIRST_OR_LAST_VOYAGE = ("maiden", "breaker", "scrap", "scrapping", "recycling")


def require_coverage(ship: Ship, law: Law, day: date) -> None:
    rule = law.find("eu_mrv.ships", day)
    if rule is None:
        raise NotCoveredError(f"EU MRV begins with the year {law.since('eu_mrv.ships').year}.")
    if ship.excluded_as:
        raise NotCoveredError(f"EU MRV does not cover this ship: it is excluded as {ship.excluded_as} (Article 2).")
    if ship.type in rule.value["never"]:
        raise NotCoveredError(f"EU MRV does not cover a ship of this type in {day.year} ({rule.source}).")
    least_gt = rule.value["least_gt_by_type"].get(ship.type, rule.value["least_gt"])
    inclusive = rule.value["least_gt_is_covered"]
    if ship.gross_tonnage < least_gt or (ship.gross_tonnage == least_gt and not inclusive):
        limit = f"of {least_gt} GT and above" if inclusive else f"above {least_gt} GT"
        raise NotCoveredError(
            f"In {day.year} EU MRV covers ships of this type {limit}; "
            f"this one has {ship.gross_tonnage:g} GT ({rule.source})."
        )


def inside(ports: Any, times: Any, law: Law) -> list[bool]:
    """Whether each port was in the EEA at its time."""
    return each_in_eea(ports.tolist(), np.asarray(times), law)


def voyage_categories(ledger: Ledger, law: Law) -> np.ndarray:
    """Each end is judged on the day that the ship was there."""
    voyages, intervals = ledger.voyages, ledger.intervals
    arrived = array_of(voyages, "arrival")
    arrived = np.where(np.isnat(arrived), array_of(voyages, "end") - np.timedelta64(1, "s"), arrived)
    ends = zip(
        inside(array_of(voyages, "origin"), array_of(voyages, "start"), law),
        inside(array_of(voyages, "destination"), arrived, law),
        strict=True,
    )
    categories = np.array([_CATEGORIES[end] for end in ends], dtype=object)
    laden = (
        totals(array_of(intervals, "voyage"), is_laden(intervals) | array_of(intervals, "cargo_estimate"), len(voyages))
        > 0
    )
    return np.where(is_first_or_last(voyages) & ~laden, OUTSIDE, categories)


def is_first_or_last(voyages: pd.DataFrame) -> Mask:
    """From the yard or to the breaker. The whole cell must say so, since it is free text."""
    kinds = array_of(voyages, "voyage_type")
    return among(kinds, (kind for kind in set(kinds) if key(kind).removesuffix("voyage") in _FIRST_OR_LAST_VOYAGE))


def is_laden(intervals: pd.DataFrame) -> Mask:
    return np.any([array_of(intervals, f"cargo_{measure}") > 0 for measure in cargo_measures(intervals)], axis=0)


def interval_categories(ledger: Ledger, of_voyage: np.ndarray, law: Law) -> np.ndarray:
    intervals = ledger.intervals
    voyage, stay, start = (array_of(intervals, name) for name in ("voyage", "stay", "start"))
    categories, in_port = np.append(of_voyage, OUTSIDE).astype(object)[voyage], voyage < 0
    ports = array_of(ledger.stays, "port")[stay[in_port]]
    categories[in_port] = np.where(inside(ports, start[in_port], law), IN_PORT, OUTSIDE)
    return categories


def in_period(ledger: Ledger, period: Period, law: Law) -> Mask:
    """The intervals that a year, or a company's part of it, answers for."""
    intervals, year = ledger.intervals, Period.of_year(period.start.year)
    start = array_of(intervals, "start")
    if law.value("eu_mrv.voyages_split_at_new_year", year.start.date()) or ledger.is_scheduled:
        return period.holds(start)
    # A whole voyage goes to the year in which it began. One already under way when the records open began earlier.
    voyages = ledger.voyages
    departure, voyage = array_of(voyages, "departure"), array_of(intervals, "voyage")
    began = np.where(np.isnat(departure), array_of(voyages, "start") - np.timedelta64(1, "s"), departure)
    of_year = np.where(voyage >= 0, np.append(year.holds(began), False)[voyage], year.holds(start))
    runs_on = (start >= np.datetime64(year.end)) & (period.end == year.end)
    return of_year & (period.holds(start) | runs_on)
