"""Steps 1.1 to 1.7 of Regulation (EU) 2015/757, Annex II C, for each entry in the scope of EU MRV."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from mrv.arrays import Array
from mrv.errors import quoted
from mrv.findings import Finding, catalogue
from mrv.frames import array_of, coded
from mrv.law import Law, Provision
from mrv.records.settings.ship import Ship
from mrv.regimes import Basis, NotCoveredError
from mrv.regimes.common.zero_rating import ZeroRating, zero_rating
from mrv.regimes.eu_ets.capture import captured
from mrv.regimes.eu_ets.routes import Derogations, derogations
from mrv.regimes.eu_mrv.account import Account
from mrv.regimes.eu_mrv.scope import OUTSIDE

STEPS = {
    "1.1": "Emissions of the gases covered",
    "1.2": "After zero-rated fuel",
    "1.3": "After the share in scope",
    "1.4": "After stored CO₂",
    "1.5": "After route derogations",
    "1.6": "After the ice-class rebate",
    "1.7": "After the phase-in",
}
LAST_STEP = "1.7"


@dataclass(frozen=True)
class Reckoning:
    """Each array has an item for each of `entries`."""

    basis: Basis
    account: Account
    entries: pd.DataFrame
    warming: dict[str, float]
    zero: ZeroRating
    stored_share: Array
    receipts: list[str]
    derogations: Derogations
    ice_rebate: Provision | None  # if the ship has it
    phase_in: Provision
    steps: dict[str, dict[str, Array]]  # tonnes after each step, by gas and as `co2eq`
    findings: list[Finding]

    @property
    def surrender_t(self) -> Array:
        return self.steps[LAST_STEP]["co2eq"]


def require_coverage(ship: Ship, law: Law, day: date) -> None:
    if day < law.since("eu_ets.ships"):
        raise NotCoveredError(f"The EU ETS covers ships from {law.since('eu_ets.ships').year}.")
    rule = law.provision("eu_ets.ships", day)
    if ship.excluded_as:
        raise NotCoveredError(f"The EU ETS does not cover this ship: it is excluded as {ship.excluded_as}.")
    if ship.type in rule.value["never"]:
        raise NotCoveredError(f"The EU ETS does not cover a ship of this type in {day.year} ({rule.source}).")
    if ship.gross_tonnage < rule.value["least_gt"]:
        raise NotCoveredError(
            f"The EU ETS covers ships of {rule.value['least_gt']} GT and above; "
            f"this one has {ship.gross_tonnage:g} GT ({rule.source})."
        )


def reckon(basis: Basis) -> Reckoning:
    """Raises NotCoveredError or LawError."""
    law, day, account = basis.law, date(basis.period.start.year, 1, 1), basis.account
    require_coverage(basis.ship, law, day)
    if account is None:
        raise NotCoveredError("The EU ETS covers only ships that EU MRV covers.")
    warming, phase_in = law.value("eu_ets.gases", day), law.provision("eu_ets.phase_in", day)
    category, names = coded(array_of(account.entries, "category"))
    shares = law.value("eu_ets.scope", day) | {OUTSIDE: np.nan}
    scope_share = np.array([shares[name] for name in names], np.float64)[category]
    rows = ~np.isnan(scope_share)
    entries = account.reported

    zero = zero_rating(basis, entries, law.value("eu_ets.zero_rated", day))
    capture, exempt = captured(basis.ledger, account), derogations(account, rows)
    findings = [*_unproven(basis, entries, zero), *capture.findings, *exempt.findings]
    ice_rebate = _ice_rebate(basis.ship, law, day, findings)
    # For each step: what it leaves, and whether it concerns CO2 alone.
    factors: list[tuple[Array | float, bool]] = [
        (1.0, False),
        (1 - zero.share, True),
        (scope_share[rows], False),
        (1 - capture.stored_share[rows], True),
        (1 - exempt.share, False),
        (ice_rebate.value["factor"] if ice_rebate else 1.0, False),
        (phase_in.value, False),
    ]
    steps, gases_t = {}, {gas: array_of(entries, f"{gas}_t") for gas in warming}
    for step, (factor, is_of_co2) in zip(STEPS, factors, strict=True):
        gases_t = {gas: own_t if is_of_co2 and gas != "co2" else own_t * factor for gas, own_t in gases_t.items()}
        steps[step] = with_co2eq(gases_t, warming)
    stored = capture.stored_share[rows], capture.receipts
    return Reckoning(basis, account, entries, warming, zero, *stored, exempt, ice_rebate, phase_in, steps, findings)


def with_co2eq(gases_t: dict[str, Array], warming: dict[str, float]) -> dict[str, Array]:
    return gases_t | {"co2eq": np.sum([gases_t[gas] * weight for gas, weight in warming.items()], axis=0)}


def _ice_rebate(ship: Ship, law: Law, day: date, findings: list[Finding]) -> Provision | None:
    rule = law.find("eu_ets.ice_class", day)
    if rule is None or not ship.plan.claim_ice_class:
        return None
    if _plain_class(ship.ice_class) in map(_plain_class, rule.value["classes"]):
        return rule
    message = (
        f"The plan claims the ice-class rebate, but the ship's ice class is "
        f"{quoted(ship.ice_class) if ship.ice_class else 'not given'}, so none is taken. "
        f"Give its equivalent if that is one of {', '.join(rule.value['classes'])}, or drop the claim."
    )
    findings.append(Finding(catalogue.ETS_ICE_CLASS, "warning", message))
    return None


def _plain_class(name: str) -> str:
    return re.sub(r"^1", "I", re.sub(r"[\W_]", "", name).upper())


def _unproven(basis: Basis, entries: pd.DataFrame, zero: ZeroRating) -> list[Finding]:
    rows = np.flatnonzero(zero.is_renewable & (zero.share < 1))
    fuel, codes = coded(array_of(entries, "fuel")[rows])
    unproven_t = np.bincount(fuel, (array_of(entries, "tonnes") * (1 - zero.share))[rows])
    return [
        Finding(
            catalogue.ETS_NO_PROOF,
            "note",
            f"No proof of sustainability covers {tonnes:.1f} t of the {basis.ledger.fuels[code].name} burnt, so its "
            "CO₂ counts in the EU ETS. Check its delivery notes: their Sustainability, mass and intensity.",
            subject=code,
            at_stake_t=tonnes,
        )
        for code, tonnes in zip(codes, unproven_t.tolist(), strict=True)
        if tonnes >= 0.05
    ]
