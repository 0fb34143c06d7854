"""The required Energy Efficiency Existing Ship Index, beside the value that the ship's certificate gives."""

from dataclasses import dataclass
from datetime import date

from typing_extensions import TypedDict

from mrv.blocks import NOT_GIVEN, Block, Cell
from mrv.findings import Finding, catalogue
from mrv.law import Law
from mrv.records.settings.ship import Ship
from mrv.regimes import Basis, Headline, NotCoveredError, Outcome, Regime
from mrv.regimes.imo import imo_type, require_coverage
from mrv.regimes.imo.outcome import shown
from mrv.wording import Number, words

_VERDICTS = {True: "yes", False: "no", None: "not known"}


class RequirementJson(TypedDict):
    """All of these are None if no value is required."""

    a: float | None
    c: float | None
    line_capacity: float | None
    reference: float | None
    reduction_pct: float | None
    required: float | None


class EexiSection(RequirementJson):
    attained: float | None
    attained_kind: str | None  # "EEXI" or "EEDI"
    meets: bool | None
    ship_type: str
    why_no_required: str | None


@dataclass(frozen=True)
class Requirement:
    a: float
    c: float
    line_capacity: float
    reference: float
    reduction_pct: float
    required: float


def requirement(ship_type: str, capacity: float, gross_tonnage: float, law: Law, day: date) -> Requirement | None:
    """Return None below the smallest size. `capacity` is the full deadweight, or a cruise ship's gross tonnage."""
    line = law.value("eexi.lines", day)[ship_type]
    steps = line["reduction_pct"]
    full_from, full_pct = steps[0]
    ramp_from = line.get("ramp_from", full_from)
    if capacity < ramp_from:
        return None
    if capacity < full_from:
        reduction_pct = full_pct * (capacity - ramp_from) / (full_from - ramp_from)
    else:
        reached_pct = [pct for least, pct in steps if least <= capacity]
        reduction_pct = float(reached_pct[-1])
    a = line["a"]
    light = line.get("light")
    if light and capacity / gross_tonnage < light["ratio"]:
        a = light["a"] * (capacity / gross_tonnage) ** -light["c"]
    line_capacity = min(capacity, line.get("most", capacity))
    reference = a * line_capacity ** -line["c"]
    return Requirement(a, line["c"], line_capacity, reference, reduction_pct, (1 - reduction_pct / 100) * reference)


def calculate(basis: Basis) -> Outcome[EexiSection]:
    ship, law, day = basis.ship, basis.law, basis.period.start.date()
    ship_type = _covered_type(ship, law, day)
    capacity: float | None
    if ship_type == "cruise_ship":
        capacity, unit = ship.gross_tonnage, "g CO₂/GT·nm"
    else:
        capacity, unit = ship.deadweight_t, "g CO₂/t·nm"
    if capacity:
        need = requirement(ship_type, capacity, ship.gross_tonnage, law, day)
        why_no_required = "the ship is below the smallest size"
    else:
        need = None
        why_no_required = "the ship's deadweight is not given"
    section: EexiSection = {
        "attained": ship.eexi or ship.eedi,
        "attained_kind": _attained_kind(ship),
        **_requirement_json(need),
        "meets": _meets(ship, need.required) if need else None,
        "ship_type": ship_type,
        "why_no_required": None if need else why_no_required,
    }
    headlines = [
        (f"Certified {section['attained_kind'] or 'EEXI'} ({unit})", shown(section["attained"], 2, NOT_GIVEN)),
        (f"Required EEXI ({unit})", shown(section["required"], 2, "none" if capacity else "not known")),
    ]
    findings = []
    if section["meets"] is False:
        message = (
            "The certified EEXI is above the required value. "
            "Check the EEXI, the type and the deadweight in the ship's set-up."
        )
        findings.append(
            Finding(catalogue.EEXI_ABOVE_REQUIRED, "note", message, reported=ship.eexi, expected=section["required"])
        )
    source = law.provision("eexi.lines", day).source
    return Outcome(
        section, basis.ledger, lambda: _tables(section, need, headlines, unit, source), dict, headlines, findings
    )


def _covered_type(ship: Ship, law: Law, day: date) -> str:
    """Return IMO's type of the ship, or raise NotCoveredError."""
    require_coverage("eexi", "The EEXI", ship, law, day)
    ship_type, lines = imo_type(ship, law), law.provision("eexi.lines", day)
    if ship_type not in lines.value:
        raise NotCoveredError(f"No EEXI is required of this type of ship ({lines.source}).")
    propulsion = ship.propulsion.kind
    if not propulsion and ship.propulsion.motor_power_kw:
        propulsion = "diesel_electric"
    # If the set-up does not name a cruise ship's propulsion, its certificate shows that it is covered.
    if ship_type == "cruise_ship" and (propulsion == "direct" or (propulsion is None and not ship.eexi)):
        raise NotCoveredError(
            "An EEXI is required of a cruise ship only with electric, turbine or hybrid propulsion, "
            "and propulsion.kind names none of them."
        )
    if ship_type not in ("cruise_ship", "lng_carrier") and propulsion not in (None, "direct"):
        raise NotCoveredError(
            "With electric, turbine or hybrid propulsion, an EEXI is required only of LNG carriers and cruise ships "
            "(MARPOL Annex VI, regulation 19)."
        )
    return ship_type


def _attained_kind(ship: Ship) -> str | None:
    if ship.eexi:
        return "EEXI"
    if ship.eedi:
        return "EEDI"
    return None


def _requirement_json(need: Requirement | None) -> RequirementJson:
    if need is None:
        return RequirementJson(a=None, c=None, line_capacity=None, reference=None, reduction_pct=None, required=None)
    return {
        "a": need.a,
        "c": need.c,
        "line_capacity": need.line_capacity,
        "reference": need.reference,
        "reduction_pct": need.reduction_pct,
        "required": need.required,
    }


def _meets(ship: Ship, required: float) -> bool | None:
    """Say whether the ship meets the requirement, or None if that is not known.

    An EEDI that is low enough serves as the EEXI. A higher one says nothing, as the power may have been limited since.
    """
    limit = max(required, float(f"{required:.3g}"))  # A certificate gives both values to three figures.
    if ship.eexi:
        return ship.eexi <= limit
    if ship.eedi and ship.eedi <= limit:
        return True
    return None


def _tables(
    section: EexiSection, need: Requirement | None, headlines: list[Headline], unit: str, source: str
) -> list[Block]:
    if need is None:
        return [Block("EEXI", headlines, note=f"There is no required value: {section['why_no_required']}.")]
    result = [*headlines, ("Requirement met", _VERDICTS[section["meets"]])]
    result_note = "The attained value is taken from the certificate. It is not calculated here."
    steps: list[tuple[str, Cell]] = [
        ("Reference line", words(section["ship_type"])),
        ("a", Number(need.a, 2)),
        ("c", Number(need.c, 3)),
        ("Capacity for the line", Number(need.line_capacity, 0)),
        (f"Reference value ({unit})", Number(need.reference, 4)),
        ("Reduction (%)", Number(need.reduction_pct, 3)),
        (f"Required EEXI ({unit})", Number(need.required, 4)),
    ]
    steps_note = f"Reference = a × capacity^−c. Required = reference × (1 − reduction / 100). {source}."
    return [Block("EEXI", result, note=result_note), Block("Required EEXI", steps, note=steps_note, has_total=True)]


REGIME = Regime("eexi", "EEXI", 70, calculate)
