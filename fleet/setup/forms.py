"""Forms for the parts of ship.toml. Their fields come from the library's models, which also validate them."""

import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import tomlkit
from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from pydantic import BaseModel

from fleet.errors import Problem
from fleet.setup.labels import GROUPS, HELP, choice_label, setting_label
from fleet.setup.services import own_field
from fleet.web import typed
from fleet.web.forms import Form
from mrv.errors import quoted
from mrv.law import current_law
from mrv.records.fuels import Fuels
from mrv.records.notation import cells
from mrv.records.settings import ship as library
from mrv.records.settings.marpol import Marpol
from mrv.records.settings.plan import Plan
from mrv.records.settings.thresholds import Thresholds


@dataclass(frozen=True)
class Section:
    title: str
    model: type[BaseModel]
    table: str = ""  # of ship.toml; empty for its top level
    only: tuple[str, ...] = ()

    @property
    def names(self) -> dict[str, str]:
        """Each key in the file, with its attribute."""
        own = {info.alias or name: name for name, info in self.model.model_fields.items()}
        return {key: own[key] for key in self.only or own}

    def values(self, settings: library.Ship) -> BaseModel:
        return getattr(settings, self.table) if self.table else settings


def _span(model: type[BaseModel], first: str, last: str) -> tuple[str, ...]:
    names = list(model.model_fields)
    return tuple(names[names.index(first) : names.index(last) + 1])


_CARGO = (
    "cargo", "second_cargo", "default_weights_t", "stowage", "ropax_split", "passenger_weight_t",
    "passenger_vehicles_t", *_span(Plan, "passenger_area_m2", "lane_width_m"),
)  # fmt: skip
_METHOD = (
    "method", "backup_method", "per_voyage_exemption", "uncertainty_pct", "factors", "density", "mass_basis",
    "standard_density_t_m3", "boil_off", "boil_off_in_port", "vapour_molar_mass_kg_kmol", "deduct_nitrogen",
    "fueleu_allocation", "uk_ets_exclusion", "fueleu_wind_power_kw", "fueleu_propulsion_power_kw",
    "fueleu_rfnbo_reward", "fueleu_ice", "claim_ice_class", "claim_uk_eligible_fuel",
)  # fmt: skip
_LONG_TEXTS = ("name", "address", "description", "gauge", "maintenance")
SECTIONS = {
    "particulars": Section("Particulars", library.Ship, only=_span(library.Ship, "name", "eiv")),
    "plan": Section("Monitoring method", Plan, "plan", _METHOD),
    "cargo": Section("Cargo", Plan, "plan", _CARGO),
    "hull": Section("Hull", library.Hull, "hull"),
    "propulsion": Section("Propulsion", library.Propulsion, "propulsion"),
    "marpol": Section("IMO DCS, CII and EEOI", Marpol, "marpol"),
    "company": Section("Company", library.Company, "company"),
    "owner": Section("Owner", library.Company, "owner"),
    "contact": Section("Contact", library.Contact, "contact"),
    "verifier": Section("Verifier", library.Verifier, "verifier"),
    "checks": Section("Thresholds of the checks", Thresholds, "checks"),
}
NEW_SHIP = Section("", library.Ship, only=("imo", "name", "type", "gross_tonnage", "deadweight_t", "built", "flag"))
EQUIPMENT_SECTIONS = {
    "sources": Section("emission source", library.Source),
    "tanks": Section(
        "tank",
        library.Tank,
        only=("id", "trim_positive", "list_positive", "reference_height_cm", "gauge", "maintenance"),
    ),
    "meters": Section("meter", library.Meter, only=("id", *_span(library.Meter, "source", "maintenance"))),
}


def _bare(annotation: Any) -> Any:
    """Without None and without constraints."""
    if get_origin(annotation) in (Union, UnionType, Annotated):
        return _bare(next(part for part in get_args(annotation) if part is not NoneType))
    return annotation


def _quantity(text: str) -> int | float:
    plain = typed.large_number(text)
    return int(plain) if re.fullmatch(r"[+-]?\d+", plain) else float(plain)


def _days(text: str) -> list[date]:
    try:
        return sorted({cells.day(day := part) for part in re.split(r"[,;\s]+", text) if part})
    except ValueError as error:
        raise ValidationError(f"{quoted(day)} {error}") from None


def _toml(template: str, between: str) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        try:
            return tomllib.loads(template.format(between.join(filter(str.strip, text.splitlines()))))["value"]
        except tomllib.TOMLDecodeError:
            raise ValidationError("This cannot be read. Follow the example, with a decimal point.") from None

    return parse


def as_text(value: Any) -> str:
    """As the value's field shows it."""
    if isinstance(value, dict):
        return "\n".join(f"{tomlkit.key(key).as_string()} = {_inline(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return "\n".join(map(_inline, value)) if value and isinstance(value[0], dict) else ", ".join(map(str, value))
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + as_text({key: item for key, item in value.items() if item is not None}).replace("\n", ", ") + " }"
    return as_text(value) if isinstance(value, float) else tomlkit.item(value).as_string()


def _patch(old: Any, new: Any) -> Any:
    """What turns one value into the other when it is merged."""
    if isinstance(old, dict) and isinstance(new, dict):
        return dict.fromkeys(old) | {key: _patch(old.get(key), value) for key, value in new.items()}
    return None if new in ("", []) else new


class SettingsForm(Form):
    def __init__(self, section: Section, values: BaseModel | None, ship: library.Ship | None, *args: Any) -> None:
        super().__init__(*args)
        self.section, self.values, self.ship = section, values.model_dump(by_alias=True) if values else {}, ship
        self.begin("")
        for key, name in section.names.items():
            if title := GROUPS.get(key):
                self.begin(title)
            info = section.model.model_fields[name]
            value = self.values.get(key, None if info.is_required() else info.default)
            options = {"label": setting_label(key), "help_text": HELP.get(key, ""), "required": info.is_required()}
            if section.model is Thresholds:
                options["help_text"] = f"{info.description}. Default:\u00a0{as_text(info.default)}."
            self.add(
                key,
                self._field(
                    key, _bare(info.annotation), value, info.default in (None, ()) or info.is_required(), options
                ),
            )

    def _field(self, key: str, kind: Any, value: Any, may_be_empty: bool, options: dict[str, Any]) -> forms.Field:
        item = _bare(get_args(kind)[0]) if get_origin(kind) is tuple else None
        choices = self._choices(key, item or kind, value)
        if item and choices:
            return forms.MultipleChoiceField(
                choices=choices, initial=list(value), widget=forms.CheckboxSelectMultiple, **options
            )
        if choices or key == "source":
            return forms.ChoiceField(
                choices=[("", "As the plan" if key == "method" else "")] * may_be_empty + choices,
                initial=value,
                **options,
            )
        if kind is bool:
            return forms.BooleanField(initial=value, **options)
        if kind is date:
            return typed.DayField(initial=value, **options)
        options["initial"] = as_text(value)
        if item is date:
            return typed.TypedField(_days, attrs={"class": "double"}, **options | {"max_length": 2000})
        if item or get_origin(kind) is dict:
            parse = _toml("value = [{}]", ",") if item else _toml("[value]\n{}", "\n")
            return typed.TypedField(parse, **options, max_length=10_000, widget=forms.Textarea({"rows": 2}))
        if kind in (int, float):
            return typed.TypedField(_quantity, attrs={"inputmode": "decimal"}, **options)
        return forms.CharField(
            max_length=500, widget=forms.TextInput({"class": "double"} if key in _LONG_TEXTS else {}), **options
        )

    def _choices(self, key: str, kind: Any, value: Any) -> list[tuple[str, str]]:
        if key == "source" and self.ship:
            return [(source.id, source.id) for source in self.ship.sources]
        if key == "fuels" and self.ship:
            fuels = Fuels(current_law(), self.ship.plan)
            codes = [
                *current_law().table("fuels.catalogue"),
                *(own.fuel for own in self.ship.plan.factors if own.co2 is not None),
                *value,
            ]
            return [(code, fuels[code].name if fuels.code(code) == code else code) for code in dict.fromkeys(codes)]
        if get_origin(kind) is not Literal:
            return []
        return [(choice, choice_label(choice, key)) for choice in get_args(kind)]

    def changes(self) -> dict[str, Any]:
        """Only what this person changed, so that a file's own spelling of the rest stays."""
        changed = (key for key in self.section.names if key in self.changed_data)
        return {key: _patch(self.values.get(key), self.cleaned_data[key]) for key in changed}

    def field_of(self, problem: Problem) -> str | None:
        names = [own_field(problem.field), *re.sub(r"\[\d+\]", "", problem.field).split(".")[1:2]]
        return next((name for name in names if name in self.fields), None)

    def data_upon(self, newer: "SettingsForm") -> Mapping[str, Any]:
        """This person's changes, laid over what someone else has saved since."""
        data = QueryDict(mutable=True)
        for name, field in newer.fields.items():
            is_own = name != "version" and name in self.changed_data
            value = self[name].data if is_own else field.initial
            data.setlist(name, value if isinstance(value, list) else [] if value in (None, False) else [str(value)])
        return data
