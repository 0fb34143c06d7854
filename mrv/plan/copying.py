"""What a sister ship takes over from a plan. Both ships are given as the plain tables of their ship.toml."""

from collections.abc import Mapping, Sequence
from typing import Any

from mrv.law import Law
from mrv.plan.texts import topics
from mrv.records.fuels import Fuels
from mrv.records.settings.plan import Plan

Tables = Mapping[str, Any]
_ITS_OWN = ("formerly", "serial_number", "installed", "calibrated", "calibration_due")
_OWN_CHOICES = ("factors", "claim_ice_class")  # they rest on the ship's own certificates


def copied_sections(model: Tables, sister: Tables, law: Law, *, with_instruments: bool) -> dict[str, Any]:
    """The sister's new top-level tables, by name."""
    sections: dict[str, Any] = {
        "plan": _plan(model.get("plan", {}), sister.get("plan", {}), law),
        "procedures": _procedures(model.get("procedures", {}), sister.get("procedures", {}), with_instruments),
    }
    if with_instruments:
        # The sister's other instruments may have readings, so they stay.
        for kind in ("tanks", "meters"):
            own = sister.get(kind, [])
            sections[kind] = _equipment(model.get(kind, []), own, keep={_name(item) for item in own})
    meters = sections["meters"] if with_instruments else sister.get("meters", ())
    naming = (*meters, *sections["plan"].get("factors", ()))
    in_use = {str(item["source"]).strip() for item in naming if "source" in item}
    return sections | {"sources": _equipment(model.get("sources", []), sister.get("sources", []), keep=in_use)}


def _name(item: Tables) -> str:
    return str(item["id"]).strip()


def _equipment(model: Sequence[Tables], sister: Sequence[Tables], keep: set[str]) -> list[Tables]:
    own = {_name(item): item for item in sister}
    copies: list[Tables] = [
        {key: value for key, value in item.items() if key not in _ITS_OWN}
        | {key: value for key, value in own.get(_name(item), {}).items() if key in _ITS_OWN}
        for item in model
    ]
    others = keep - {_name(item) for item in model}
    return [*copies, *(item for name, item in own.items() if name in others)]


def _plan(model: Tables, sister: Tables, law: Law) -> dict[str, Any]:
    plan = {key: value for key, value in model.items() if key not in _OWN_CHOICES}
    plan |= {key: value for key, value in sister.items() if key in _OWN_CHOICES}
    # A fuel that the law does not list is known only by its entry, which is the fuel's and not the ship's.
    known = Fuels(law, Plan.model_validate(sister))
    unlisted = [own for own in model.get("factors", ()) if "source" not in own and not known.code(str(own["fuel"]))]
    return plan | ({"factors": [*plan.get("factors", ()), *unlisted]} if unlisted else {})


def _procedures(model: Tables, sister: Tables, with_instruments: bool) -> dict[str, Any]:
    scopes = ["company", "ship"] + ["instrument"] * with_instruments
    return {**sister, **{key: model[key] for key, topic in topics().items() if key in model and topic.scope in scopes}}
