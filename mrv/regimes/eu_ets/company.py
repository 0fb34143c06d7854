"""The company report: the ships' EU ETS results, each for the company's own days (Regulation (EU) 2023/2849)."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise

from mrv.law import Law
from mrv.records.settings.ship import Contact, Verifier
from mrv.regimes import NotCoveredError
from mrv.regimes.eu_ets.figures import COLUMNS, Figures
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
    section: Figures | None  # `eu_ets` of the report for just that period; None if the EU ETS does not cover the ship


@dataclass(frozen=True)
class Filer:
    name: str = ""
    nature: str = ""  # owner, ISM company, or both
    imo_number: str = ""
    country: str = ""  # of registration
    address: str = ""
    authority: str = ""  # the administering one
    contact: Contact = field(default_factory=Contact)
    verifier: Verifier = field(default_factory=Verifier)  # of the company report
    method_changes: str = ""  # since the year before


def company_figures(year: int, ships: Sequence[ShipPart], law: Law, filer: Filer | None = None) -> Figures:
    """Plain JSON, from which `company_parts` makes the document. Raises CompanyReportError or NotCoveredError."""
    if year < law.since("eu_ets.ships").year:
        raise NotCoveredError(f"The EU ETS covers ships from {law.since('eu_ets.ships').year}.")
    filer, ships = filer or Filer(), sorted(ships, key=lambda ship: (ship.imo, ship.period.start))
    _check(year, ships)
    sections = [ship.section for ship in ships if ship.section is not None]
    warming = sections[0]["warming_potentials"] if sections else law.value("eu_ets.gases", date(year, 1, 1))
    counted = [f"{gas}_t" for gas in (*warming, "co2eq")]
    steps = {
        step: {
            name: math.fsum(own["steps"][step][name] for own in sections) if name in counted else None
            for name in COLUMNS
        }
        for step in STEPS
    }
    surrender_t = math.fsum(own["surrender_t"] for own in sections)
    return {
        "year": year,
        "company": asdict(filer) | {"contact": filer.contact.model_dump(), "verifier": filer.verifier.model_dump()},
        "warming_potentials": dict(warming),
        "ships": [_ship(ship) | ship.section["steps"][LAST_STEP] for ship in ships if ship.section is not None],
        "ships_not_covered": [_ship(ship) for ship in ships if ship.section is None],
        "steps": steps,
        "surrender_t": surrender_t,
        "allowances": whole_allowances(surrender_t),
        "materiality_pct": materiality_pct(surrender_t, year, law),
    }


def whole_allowances(surrender_t: float) -> int:
    """Half up. Nine decimals keep a float's last digits from deciding an exact half."""
    return int(Decimal(f"{surrender_t:.9f}").quantize(Decimal(1), ROUND_HALF_UP))


def materiality_pct(surrender_t: float, year: int, law: Law) -> float:
    """The level at which a company report with this total is verified."""
    rule = law.value("eu_ets.company_materiality", date(year, 1, 1))
    return rule["above_limit_pct" if surrender_t > rule["limit_t"] else "up_to_limit_pct"]


def _ship(ship: ShipPart) -> Figures:
    return {
        "name": ship.name,
        "imo": ship.imo,
        "owner_imo_number": ship.owner_imo_number,
        "period": _stamps(ship.period),
        "verifier": ship.verifier,
    }


def _stamps(period: Period) -> dict[str, str | None]:
    return {"start": stamp(period.start), "end": stamp(period.end)}


def _check(year: int, ships: Sequence[ShipPart]) -> None:
    for ship in ships:
        if Period.of_year(year).overlap(ship.period) != ship.period:
            raise CompanyReportError(f"{ship.name}: the company's days with the ship must lie within {year}.")
        if ship.section is not None and (reported := ship.section["period"]) != _stamps(ship.period):
            raise CompanyReportError(
                f"{ship.name}: the report is for {reported['start']} to {reported['end']}, but the company had the "
                f"ship from {stamp(ship.period.start)} to {stamp(ship.period.end)}. Use a report for those days."
            )
    for one, other in pairwise(ships):
        if one.imo == other.imo and one.period.overlap(other.period):
            raise CompanyReportError(f"{one.name} is given twice for the same days.")
    potentials = {tuple(sorted(ship.section["warming_potentials"].items())) for ship in ships if ship.section}
    if len(potentials) > 1:
        raise CompanyReportError("The ships' reports count different gases or warming potentials. Issue them anew.")
