"""The company report: the ships' EU ETS results, each for the company's own days (Regulation (EU) 2023/2849)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise

from mrv.law import Law
from mrv.records.settings.ship import Contact, Verifier
from mrv.regimes import NotCoveredError
from mrv.regimes.common.sections import GasTotals, period_json
from mrv.regimes.common.trading import counted_gases_t, named_gas_totals
from mrv.regimes.eu_ets.section import CompanyReportJson, CompanyShip, CoveredShip, EuEtsSection, FilerJson
from mrv.regimes.eu_ets.steps import LAST_STEP, STEPS
from mrv.times import Period, stamp


class CompanyReportError(ValueError):
    """The ships' sections do not belong in one report. The message is for the user."""


@dataclass(frozen=True)
class ShipPart:
    name: str
    imo: int
    owner_imo_number: str
    period: Period  # the company's days with the ship, within the year
    verifier: str  # of the ship's report
    section: EuEtsSection | None  # of the report for just that period; None if the EU ETS does not cover the ship


@dataclass(frozen=True)
class Filer:
    name: str = ""
    nature: str = ""  # owner, ISM company, or both
    imo_number: str = ""
    country: str = ""  # of registration
    address: str = ""
    authority: str = ""  # the administering authority
    contact: Contact = field(default_factory=Contact)
    verifier: Verifier = field(default_factory=Verifier)  # of the company report
    method_changes: str = ""  # since the year before


def company_figures(year: int, ships: Sequence[ShipPart], law: Law, filer: Filer | None = None) -> CompanyReportJson:
    """Add up the ships. Raise CompanyReportError or NotCoveredError if they can give no company report."""
    if year < law.since("eu_ets.ships").year:
        raise NotCoveredError(f"The EU ETS covers ships from {law.since('eu_ets.ships').year}.")
    ships = sorted(ships, key=lambda ship: (ship.imo, ship.period.start))
    _require_consistent(year, ships)
    sections = []
    covered: list[CoveredShip] = []
    not_covered = []
    for ship in ships:
        if ship.section is None:
            not_covered.append(_ship(ship))
        else:
            sections.append(ship.section)
            covered.append({**_ship(ship), **ship.section["steps"][LAST_STEP]})
    warming = sections[0]["warming_potentials"] if sections else law.value("eu_ets.gases", date(year, 1, 1))
    surrender_t = math.fsum(section["surrender_t"] for section in sections)
    return {
        "year": year,
        "company": _filer(filer or Filer()),
        "warming_potentials": dict(warming),
        "ships": covered,
        "ships_not_covered": not_covered,
        "steps": {step: _step_totals(sections, step, warming) for step in STEPS},
        "surrender_t": surrender_t,
        "allowances": whole_allowances(surrender_t),
        "materiality_pct": materiality_pct(surrender_t, year, law),
    }


def whole_allowances(surrender_t: float) -> int:
    """Round half up. Nine decimals keep a float's last digits from deciding an exact half."""
    return int(Decimal(f"{surrender_t:.9f}").quantize(Decimal(1), ROUND_HALF_UP))


def materiality_pct(surrender_t: float, year: int, law: Law) -> float:
    """Return the level at which a company report with this total is verified."""
    rule = law.value("eu_ets.company_materiality", date(year, 1, 1))
    if surrender_t > rule["limit_t"]:
        return rule["above_limit_pct"]
    return rule["up_to_limit_pct"]


def _step_totals(sections: list[EuEtsSection], step: str, warming: dict[str, float]) -> GasTotals:
    by_ship = [counted_gases_t(section["steps"][step]) for section in sections]
    totals_t = {}
    for gas in (*warming, "co2eq"):
        totals_t[gas] = math.fsum(gases_t[gas] for gases_t in by_ship)
    return named_gas_totals(totals_t)


def _filer(filer: Filer) -> FilerJson:
    contact, verifier = filer.contact, filer.verifier
    return {
        "name": filer.name,
        "nature": filer.nature,
        "imo_number": filer.imo_number,
        "country": filer.country,
        "address": filer.address,
        "authority": filer.authority,
        "contact": {
            "name": contact.name,
            "title": contact.title,
            "address": contact.address,
            "phone": contact.phone,
            "email": contact.email,
        },
        "verifier": {
            "name": verifier.name,
            "address": verifier.address,
            "accreditation_number": verifier.accreditation_number,
            "accreditation_body": verifier.accreditation_body,
        },
        "method_changes": filer.method_changes,
    }


def _ship(ship: ShipPart) -> CompanyShip:
    return {
        "name": ship.name,
        "imo": ship.imo,
        "owner_imo_number": ship.owner_imo_number,
        "period": period_json(ship.period),
        "verifier": ship.verifier,
    }


def _require_consistent(year: int, ships: Sequence[ShipPart]) -> None:
    potentials = set()
    for ship in ships:
        if Period.of_year(year).overlap(ship.period) != ship.period:
            raise CompanyReportError(f"{ship.name}: the company's days with the ship must lie within {year}.")
        if ship.section is None:
            continue
        reported = ship.section["period"]
        if reported != period_json(ship.period):
            raise CompanyReportError(
                f"{ship.name}: the report is for {reported['start']} to {reported['end']}, but the company had the "
                f"ship from {stamp(ship.period.start)} to {stamp(ship.period.end)}. Use a report for those days."
            )
        potentials.add(frozenset(ship.section["warming_potentials"].items()))
    for earlier, later in pairwise(ships):
        if earlier.imo == later.imo and earlier.period.overlap(later.period):
            raise CompanyReportError(f"{earlier.name} is given twice for the same days.")
    if len(potentials) > 1:
        raise CompanyReportError("The ships' reports count different gases or warming potentials. Make them again.")
