"""The required Energy Efficiency Existing Ship Index, beside the value that the ship's certificate gives."""

from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

from mrv.blocks import NOT_GIVEN, Block, Cell
from mrv.findings import Finding, catalogue
from mrv.law import Law
from mrv.records.settings.ship import Ship
from mrv.regimes import Basis, NotCoveredError, Outcome, Regime
from mrv.regimes.imo import imo_type, require_coverage
from mrv.regimes.imo.outcome import shown
from mrv.wording import Number, words

_VERDICTS = {True: "yes", False: "no", None: "not known"}


@dataclass(frozen=True)
class Requirement:
    a: float
    c: float
    line_capacity: float
    reference: float
    reduction_pct: float
    required: float


def requirement(kind: str, capacity: float, gross_tonnage: float, law: Law, day: date) -> Requirement | None:
    """None below the smallest size. `capacity` is the full deadweight, or a cruise ship's gross tonnage."""
    line = law.value("eexi.lines", day)[kind]
    (full_from, full_pct), *_ = steps = line["reduction_pct"]
    ramp_from = line.get("ramp_from", full_from)
    if capacity < ramp_from:
        return None
    if capacity < full_from:
        reduction_pct = full_pct * (capacity - ramp_from) / (full_from - ramp_from)
    else:
        reduction_pct = float([pct for least, pct in steps if least <= capacity][-1])
    a, light, line_capacity = line["a"], line.get("light"), min(capacity, line.get("most", capacity))
    if light and capacity / gross_tonnage < light["ratio"]:
        a = light["a"] * (capacity / gross_tonnage) ** -light["c"]
    reference = a * line_capacity ** -line["c"]
    return Requirement(a, line["c"], line_capacity, reference, reduction_pct, (1 - reduction_pct / 100) * reference)


def _covered_type(ship: Ship, law: Law, day: date) -> str:
    require_coverage("eexi", "The EEXI", ship, law, day)
    kind, lines = imo_type(ship, law), law.provision("eexi.lines", day)
    if kind not in lines.value:
        raise NotCoveredError(f"No EEXI is required of this type of ship ({lines.source}).")
    drive = ship.propulsion.kind or ("diesel_electric" if ship.propulsion.motor_power_kw else None)
    # A cruise ship's certificate shows that it is covered, where ship.toml is silent on its propulsion.
    if kind == "cruise_ship" and (drive == "direct" or (drive is None and not ship.eexi)):
        raise NotCoveredError(
            "An EEXI is required of a cruise ship only with electric, turbine or hybrid propulsion, "
            "and propulsion.kind names none of them."
        )
    if kind not in ("cruise_ship", "lng_carrier") and drive not in (None, "direct"):
        raise NotCoveredError(
            "With electric, turbine or hybrid propulsion, an EEXI is required only of LNG carriers and cruise ships "
            "(MARPOL Annex VI, regulation 19)."
        )
    return kind


def _meets(ship: Ship, required: float) -> bool | None:
    """An EEDI that is low enough serves as the EEXI. One that is not says nothing: the power may be limited since."""
    limit = max(required, float(f"{required:.3g}"))  # a certificate gives both values to three figures
    if ship.eexi:
        return ship.eexi <= limit
    return True if ship.eedi and ship.eedi <= limit else None


def calculate(basis: Basis) -> Outcome:
    ship, law, day = basis.ship, basis.law, basis.period.start.date()
    kind = _covered_type(ship, law, day)
    capacity = ship.gross_tonnage if kind == "cruise_ship" else ship.deadweight_t
    need = requirement(kind, capacity, ship.gross_tonnage, law, day) if capacity else None
    lacks = "the ship is below the smallest size" if capacity else "the ship's deadweight is not given"
    figures: dict[str, Any] = {
        "attained": ship.eexi or ship.eedi,
        "attained_kind": "EEXI" if ship.eexi else "EEDI" if ship.eedi else None,
        **(asdict(need) if need else dict.fromkeys(Requirement.__dataclass_fields__)),
        "meets": need and _meets(ship, need.required),
        "ship_type": kind,
        "why_no_required": None if need else lacks,
    }
    unit = f"g CO₂/{'GT' if kind == 'cruise_ship' else 't'}·nm"
    headlines = [
        (f"Certified {figures['attained_kind'] or 'EEXI'} ({unit})", shown(figures["attained"], 2, NOT_GIVEN)),
        (f"Required EEXI ({unit})", shown(figures["required"], 2, "none" if capacity else "not known")),
    ]
    findings = []
    if need and figures["meets"] is False:
        message = (
            "The certified EEXI is above the required value. Check eexi, the type and the deadweight in ship.toml."
        )
        findings.append(
            Finding(catalogue.EEXI_ABOVE_REQUIRED, "note", message, reported=ship.eexi, expected=need.required)
        )

    def tables() -> list[Block]:
        if need is None:
            return [Block("EEXI", headlines, note=f"There is no required value: {lacks}.")]
        result = [*headlines, ("Requirement met", _VERDICTS[figures["meets"]])]
        note = "The attained value is the certificate's, and is not calculated here."
        return [Block("EEXI", result, note=note), _steps(kind, need, unit, law.provision("eexi.lines", day).source)]

    return Outcome(figures, basis.ledger, tables, dict, headlines, findings)


def _steps(kind: str, need: Requirement, unit: str, source: str) -> Block:
    rows: list[tuple[str, Cell]] = [
        ("Reference line", words(kind)),
        ("a", Number(need.a, 2)),
        ("c", Number(need.c, 3)),
        ("Capacity for the line", Number(need.line_capacity, 0)),
        (f"Reference value ({unit})", Number(need.reference, 4)),
        ("Reduction (%)", Number(need.reduction_pct, 3)),
        (f"Required EEXI ({unit})", Number(need.required, 4)),
    ]
    note = f"Reference = a × capacity^−c. Required = reference × (1 − reduction / 100). {source}."
    return Block("Required EEXI", rows, note=note, has_total=True)


REGIME = Regime("eexi", "EEXI", 70, calculate)
