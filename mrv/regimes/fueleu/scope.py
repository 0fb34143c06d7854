"""Which ships Regulation (EU) 2023/1805 covers, and what share of the energy of each voyage and stay (Article 2)."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from mrv.arrays import Array, Indices, divide
from mrv.frames import array_of
from mrv.law import Law, LawError, change_days
from mrv.law.territory import in_eea, outermost_region
from mrv.ledger import Ledger
from mrv.ledger.tables import Voyages
from mrv.records.settings.ship import Ship
from mrv.regimes import NotCoveredError
from mrv.regimes.common.calls import is_empty_first_or_last, voyages_between
from mrv.times import Period, hours_between

CATEGORIES = ("between", "outermost", "third_country", "in_port", "exempt", "outside")
_BETWEEN, _OUTERMOST, _THIRD_COUNTRY, _IN_PORT, _EXEMPT, _OUTSIDE = range(len(CATEGORIES))
# These provisions may change on any day of a year.
_DATED = (
    "fueleu.shares_pct", "fueleu.eea_outside", "fueleu.exemptible", "fueleu.exempt_routes", "territory.countries",
    "territory.former_countries", "territory.exceptions", "territory.outermost_regions",
)  # fmt: skip
Route = Mapping[str, Any]


@dataclass(frozen=True)
class Scope:
    """A row for each of the ledger's intervals, and a column for each category. Outside the period all is 0."""

    time: Array  # the part of the interval that is in the category
    counted: Array  # the part of its energy that counts there
    is_voyage: np.ndarray

    @property
    def share(self) -> Array:
        return self.counted.sum(axis=1)

    @property
    def touched(self) -> Array:
        """The part of each interval that Article 2(1) reaches, even if a Member State has exempted it."""
        return self.time[:, :_OUTSIDE].sum(axis=1)


def require_coverage(ship: Ship, law: Law, day: date) -> None:
    if day < (first := law.since("fueleu.ships")):
        raise NotCoveredError(f"FuelEU Maritime begins with the year {first.year}.")
    rule = law.provision("fueleu.ships", day)
    if ship.excluded_as:
        raise NotCoveredError(f"FuelEU does not cover this ship: it is excluded as {ship.excluded_as} (Article 2).")
    if ship.type in rule.value["never"]:
        raise NotCoveredError(f"FuelEU covers only ships that carry cargo or passengers ({rule.source}).")
    if ship.gross_tonnage <= rule.value["above_gt"]:
        raise NotCoveredError(
            f"FuelEU covers ships above {rule.value['above_gt']} GT; "
            f"this one has {ship.gross_tonnage:g} GT ({rule.source})."
        )


def find_scope(ledger: Ledger, period: Period, law: Law) -> Scope:
    """An interval across the day on which a rule starts is split by time."""
    start, end = array_of(ledger.intervals, "start"), array_of(ledger.intervals, "end")
    voyages, voyage = _voyages(ledger, law)
    in_category, counted = np.zeros((2, len(start), len(CATEGORIES)))
    for begins, ends in pairwise([period.start, *_changes(period, law), period.end]):
        inside = np.minimum(end, np.datetime64(ends, "s")) - np.maximum(start, np.datetime64(begins, "s"))
        part = divide(np.maximum(inside / np.timedelta64(1, "h"), 0.0), hours_between(start, end))
        category = _categories(ledger, voyages, voyage, begins.date(), law)
        shares_pct = law.value("fueleu.shares_pct", begins.date()) | {"exempt": 0, "outside": 0}
        cells = np.arange(len(start)), category
        in_category[cells] += part
        counted[cells] += part * np.array([shares_pct[name] / 100 for name in CATEGORIES])[category]
    return Scope(in_category, counted, voyage >= 0)


def _changes(period: Period, law: Law) -> list[datetime]:
    entries = [entry for name in _DATED for entry in law.table(name)]
    entries += [route for entry in law.table("fueleu.exempt_routes") for route in entry["value"]]
    days = change_days(entries)
    return sorted(when for day in days if period.start < (when := datetime.combine(day, time())) < period.end)


def _voyages(ledger: Ledger, law: Law) -> tuple[Voyages, Indices]:
    """The voyages, and each interval's. They are EU MRV's, unless the two lists of transhipment ports differ."""
    stays = ledger.stays
    if ledger.records.ship.type == "container_ship" and not ledger.is_scheduled:
        first = law.since("fueleu.transhipment_ports")  # a voyage may have begun before the law did
        days = array_of(ledger.events, "time")[array_of(stays, "first")].astype("datetime64[D]").tolist()
        listed = [
            port in law.value("fueleu.transhipment_ports", max(day, first))
            for port, day in zip(stays.port.tolist(), days, strict=True)
        ]
        return voyages_between(ledger, array_of(stays, "cargo_call") & ~np.array(listed, dtype=bool))
    return ledger.typed_voyages, array_of(ledger.intervals, "voyage")


def _categories(ledger: Ledger, voyages: Voyages, voyage: Indices, day: date, law: Law) -> Indices:
    """Each interval's, under the law of one day."""
    eea_outside, routes = law.value("fueleu.eea_outside", day), _exempt_routes(ledger.records.ship, day, law)
    in_union = cache(lambda port: in_eea(port, day, law) and port[:2] not in eea_outside)
    is_outermost = cache(lambda port: outermost_region(port, day, law) is not None)

    @cache
    def of_ends(*ends: str) -> int:
        if not all(map(in_union, ends)):
            return _THIRD_COUNTRY if any(map(in_union, ends)) else _OUTSIDE
        if any(_serves(route, *ends) for route in routes):
            return _EXEMPT
        return _OUTERMOST if any(map(is_outermost, ends)) else _BETWEEN

    ends = list(zip(voyages.origin, voyages.destination, strict=True))
    of_voyage = np.array([of_ends(*pair) for pair in ends], dtype=np.intp)
    intervals, ports = ledger.intervals, array_of(ledger.stays, "port").tolist()
    of_voyage[is_empty_first_or_last(voyages, ledger.typed_intervals, voyage)] = _OUTSIDE
    of_stay = np.array([_IN_PORT if in_union(port) else _OUTSIDE for port in ports], dtype=np.intp)
    for number in np.flatnonzero(of_voyage == _EXEMPT):
        named = tuple(port for route in routes if _serves(route, *ends[number]) for port in route.get("stays", ()))
        for stay in _stays_beside(ledger, voyages, int(number)):
            if ports[stay].startswith(named):
                of_stay[stay] = _EXEMPT
    at_sea, in_port = np.append(of_voyage, _OUTSIDE)[voyage], np.append(of_stay, _OUTSIDE)[array_of(intervals, "stay")]
    return np.where(voyage >= 0, at_sea, in_port)


def _stays_beside(ledger: Ledger, voyages: Voyages, number: int) -> list[int]:
    if ledger.is_scheduled:
        return [number]
    first, last = ledger.stays["first"].to_numpy(), ledger.stays["last"].to_numpy()
    return np.flatnonzero((last == voyages.first_event[number]) | (first == voyages.last_event[number])).tolist()


def _exempt_routes(ship: Ship, day: date, law: Law) -> list[Route]:
    listed, exemptible = law.find("fueleu.exempt_routes", day), law.find("fueleu.exemptible", day)
    if listed is None or exemptible is None:
        return []
    for route in listed.value:
        ends = (route.get("between"), route.get("and"), route.get("stays", []))
        if route.get("article") not in exemptible.value or not all(isinstance(ports, list) for ports in ends):
            raise LawError(
                f"A route in fueleu.exempt_routes cannot be read: {route}. It needs lists of ports in `between` and "
                f"`and`, and one of {', '.join(exemptible.value)} as its `article`."
            )
    return [
        route
        for route in listed.value
        if route.get("from", date.min) <= day <= route.get("until", date.max)
        and ship.imo in route.get("ships", [ship.imo])
        and not {ship.type, "any"}.isdisjoint(exemptible.value[route["article"]])
    ]


def _serves(route: Route, origin: str, destination: str) -> bool:
    one, other = tuple(route["between"]), tuple(route["and"])
    return any(a.startswith(one) and b.startswith(other) for a, b in ((origin, destination), (destination, origin)))
