"""Step 1.5: the voyages that need no allowances, and the port stays that go with them."""

from dataclasses import dataclass
from datetime import date
from functools import cache

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask
from mrv.findings import Finding, catalogue
from mrv.frames import array_of
from mrv.law import Law
from mrv.law.ports import port_name
from mrv.law.territory import outermost_region
from mrv.ledger import Ledger
from mrv.regimes.common.time_shares import time_share, unchanged_spans
from mrv.regimes.eu_mrv.account import Account

_PROVISIONS = ("outermost_routes", "public_service_routes", "island_routes", "islands")
_ONE_BY_ONE = (
    "The exempt routes are taken from the schedule. Unless all of a ship's emissions are exempt, its exempt voyages "
    "must be monitored one by one (Regulation (EU) 2015/757, Annex II C 2). Keep such records for the verifier."
)
_UNDER_CONTRACT = (
    "The voyages between Greece and Cyprus are taken as exempt. That holds only under the public service contract or "
    "obligation for this route. Confirm that the ship sails under it."
)


@dataclass(frozen=True)
class Route:
    origin: str
    destination: str
    kind: str  # outermost_region, public_service or island
    ground: str  # the region or island
    source: str


@dataclass(frozen=True)
class Derogations:
    routes: list[Route]
    route: Indices  # of each entry, or -1
    share: Array  # of each entry that is exempt
    findings: list[Finding]


class Rules:
    """Those of one day, for one type of ship."""

    def __init__(self, law: Law, day: date, ship_type: str) -> None:
        self._law, self._day, self._states = law, day, law.value("eu_ets.member_states", day)
        self._outermost = law.find("eu_ets.outermost_routes", day)
        self._service, self._island = (
            rule if (rule := law.find(f"eu_ets.{name}_routes", day)) and ship_type in rule.value["ships"] else None
            for name in ("public_service", "island")
        )
        lists = (own for own in law.table("eu_ets.islands") if own["from"] <= day <= own.get("until", date.max))
        islands = (island for own in lists for island in own["value"].items()) if self._island else ()
        self._islands = {port: name for name, ports in islands for port in ports}

    def route(self, origin: str, destination: str) -> Route | None:
        ends = origin, destination
        if self._service and sorted(ends) in map(sorted, self._service.value["routes"]):
            return Route(*ends, "public_service", "", self._service.source)
        if not self._is_domestic(*ends):
            return None
        for port in ends:
            if self._outermost and (region := outermost_region(port, self._day, self._law)):
                return Route(*ends, "outermost_region", region, self._outermost.source)
        for port in ends:
            if self._island and port in self._islands:
                return Route(*ends, "island", self._islands[port], self._island.source)
        return None

    def unconfirmed_ports(self, origin: str, destination: str) -> set[str]:
        """Those that would make this voyage exempt if they were listed."""
        if not self._island or not self._is_domestic(origin, destination) or self.route(origin, destination):
            return set()
        return {origin, destination}.intersection(self._law.value("eu_ets.unconfirmed_island_ports", self._day))

    def _is_domestic(self, *ports: str) -> bool:
        return all(ports) and len({self._states.get(port[:2], port[:2]) for port in ports}) == 1


def derogations(account: Account, rows: Mask) -> Derogations:
    """For these of the account's entries. Each part of an entry's time takes the rules of its own day."""
    ledger, entries = account.ledger, account.entries
    voyage, stay = array_of(entries, "voyage")[rows], array_of(entries, "stay")[rows]
    ends = list(zip(array_of(ledger.voyages, "origin"), array_of(ledger.voyages, "destination"), strict=True))
    sailed = {ends[number] for number in np.unique(voyage[voyage >= 0])}
    numbers: dict[Route, int] = {}
    route, share, doubtful = np.full(len(voyage), -1), np.zeros(len(voyage)), set()
    for span in unchanged_spans(account.period, account.law, (f"eu_ets.{name}" for name in _PROVISIONS)):
        rules = Rules(account.law, span.start.date(), ledger.records.ship.type)
        doubtful |= {port for pair in sailed for port in rules.unconfirmed_ports(*pair)}
        found = map(cache(lambda pair, rules=rules: rules.route(*pair)), ends)
        of_voyage = np.array([numbers.setdefault(own, len(numbers)) if own else -1 for own in found] + [-1])
        if (of_voyage < 0).all():
            continue
        of_stay, stay_share = (_scheduled_stays if ledger.is_scheduled else _stays)(ledger, of_voyage)
        own = np.where(voyage >= 0, of_voyage[voyage], np.append(of_stay, -1)[stay])
        exempt = (own >= 0) * np.where(voyage >= 0, 1.0, np.append(stay_share, 0.0)[stay])
        exempt *= time_share(entries, span)[rows]
        route, share = np.where(exempt > 0, own, route), share + exempt
    route[route >= 0], used = pd.factorize(route[route >= 0])  # in the period's own order, whatever came before
    routes, findings = [list(numbers)[number] for number in used], list(map(_doubt, sorted(doubtful)))
    if ledger.is_scheduled and routes and (share < 1 - 1e-9).any():
        findings.append(Finding(catalogue.ETS_SCHEDULE, "warning", _ONE_BY_ONE))
    if any(exempt.kind == "public_service" for exempt in routes):
        findings.append(Finding(catalogue.ETS_PUBLIC_SERVICE, "warning", _UNDER_CONTRACT))
    return Derogations(routes, route, np.minimum(share, 1.0), findings)


def _stays(ledger: Ledger, of_voyage: Indices) -> tuple[Indices, Array]:
    """A stay is exempt with the voyage before it, or else with the one after it, whatever their years."""
    before, after = np.full(len(ledger.events), -1), np.full(len(ledger.events), -1)
    before[array_of(ledger.voyages, "last")] = after[array_of(ledger.voyages, "first")] = of_voyage[:-1]
    before, after = before[array_of(ledger.stays, "first")], after[array_of(ledger.stays, "last")]
    return np.where(before >= 0, before, after), np.ones(len(before))


def _scheduled_stays(ledger: Ledger, of_voyage: Indices) -> tuple[Indices, Array]:
    """Each route has a stay at its destination. A schedule does not say which route follows it, so of the stays
    after other voyages only as many are exempt as must come before an exempt one.
    """
    voyages, exempt = ledger.voyages, of_voyage[:-1] >= 0
    origin, destination = voyages.origin.to_numpy(object), voyages.destination.to_numpy(object)
    start, end = (voyages[name].to_numpy().astype("datetime64[s]").astype(np.int64) for name in ("start", "end"))
    route, share = of_voyage[:-1].copy(), exempt.astype(np.float64)
    for number in np.flatnonzero(~exempt):
        overlap = np.maximum(np.minimum(end, end[number]) - np.maximum(start, start[number]), 0)
        count = voyages["count"].to_numpy() * overlap / (end - start)
        leaving, arriving = exempt & (origin == destination[number]) & (count > 0), destination == destination[number]
        spare = count[leaving].sum() - count[arriving & exempt].sum()
        if spare > 1e-9:
            route[number] = of_voyage[:-1][leaving][0]
            share[number] = min(spare / count[arriving & ~exempt].sum(), 1.0)
    return route, share


def _doubt(port: str) -> Finding:
    message = (
        f"{port} ({port_name(port)}) is on a listed island, but is not known to be a listed port, so its voyages "
        "need allowances. If the list of Decision (EU) 2023/2895 names it, add it to "
        "law-amendments.toml in the data folder."
    )
    return Finding(catalogue.ETS_ISLAND_PORT, "warning", message, subject=port)
