"""What a sister ship takes over from a plan. Both ships are given as the plain tables of their ship.toml."""

from collections.abc import Mapping, Sequence
from typing import Any

from mrv.law import Law
from mrv.plan.texts import topics
from mrv.records.fuels import Fuels
from mrv.records.settings.plan import Plan

Tables = Mapping[str, Any]
_NOT_COPIED = ("formerly", "serial_number", "installed", "calibrated", "calibration_due")
_CERTIFIED_CHOICES = ("factors", "claim_ice_class")  # Each rests on one ship's certificates.


def copied_sections(model: Tables, sister: Tables, law: Law, *, with_instruments: bool) -> dict[str, Any]:
    """Return the sister ship's new top-level tables, by name."""
    sections: dict[str, Any] = {
        "plan": _plan(model.get("plan", {}), sister.get("plan", {}), law),
        "procedures": _procedures(model.get("procedures", {}), sister.get("procedures", {}), with_instruments),
    }
    if with_instruments:
        # The sister's other instruments may have readings, so they stay.
        for kind in ("tanks", "meters"):
            instruments = sister.get(kind, [])
            sections[kind] = _equipment(model.get(kind, []), instruments, keep=set(map(_name, instruments)))
    meters = sections["meters"] if with_instruments else sister.get("meters", ())
    sources_in_use = set()
    for meter_or_factor in (*meters, *sections["plan"].get("factors", ())):
        if "source" in meter_or_factor:
            sources_in_use.add(str(meter_or_factor["source"]).strip())
    sections["sources"] = _equipment(model.get("sources", []), sister.get("sources", []), keep=sources_in_use)
    return sections


def _name(item: Tables) -> str:
    return str(item["id"]).strip()


def _equipment(model: Sequence[Tables], sister: Sequence[Tables], keep: set[str]) -> list[Tables]:
    """Return the model's equipment with the sister's serial numbers and dates, then the sister's that must stay."""
    sisters_by_name = {_name(equipment): equipment for equipment in sister}
    result: list[Tables] = []
    for equipment in model:
        copy = {key: value for key, value in equipment.items() if key not in _NOT_COPIED}
        for key, value in sisters_by_name.pop(_name(equipment), {}).items():
            if key in _NOT_COPIED:
                copy[key] = value
        result.append(copy)
    for name, equipment in sisters_by_name.items():
        if name in keep:
            result.append(equipment)
    return result


def _plan(model: Tables, sister: Tables, law: Law) -> dict[str, Any]:
    plan = {key: value for key, value in model.items() if key not in _CERTIFIED_CHOICES}
    plan |= {key: value for key, value in sister.items() if key in _CERTIFIED_CHOICES}
    # The entry for a fuel that the law does not list describes the fuel and not the ship, so it is copied.
    sisters_fuels = Fuels(law, Plan.model_validate(sister))
    for factor in model.get("factors", ()):
        if "source" not in factor and not sisters_fuels.code(str(factor["fuel"])):
            plan["factors"] = [*plan.get("factors", ()), factor]
    return plan


def _procedures(model: Tables, sister: Tables, with_instruments: bool) -> dict[str, Any]:
    scopes = ["company", "ship"]
    if with_instruments:
        scopes.append("instrument")
    procedures = dict(sister)
    for key, topic in topics().items():
        if key in model and topic.scope in scopes:
            procedures[key] = model[key]
    return procedures
