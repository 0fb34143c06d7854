"""The layout of ship.toml in the schema. It is taken from the library's own models, which also validate it."""

from typing import Any

from drf_spectacular.extensions import OpenApiSerializerExtension
from drf_spectacular.utils import extend_schema_field
from pydantic.json_schema import GenerateJsonSchema
from rest_framework import serializers

from fleet.api.types import Answer
from mrv.records.settings.ship import Ship

_PREFIX = "#/components/schemas/Settings"
_LIMITS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}


def layout(model: str) -> dict[str, str]:
    return {"$ref": f"{_PREFIX}{model}"}


def as_json(settings: Any, *, with_defaults: bool = False) -> dict[str, Any]:
    """Return the settings that the file gives, in their usual spelling."""
    return settings.model_dump(mode="json", by_alias=True, exclude_unset=not with_defaults)


@extend_schema_field(layout("Ship"))
class SettingsField(serializers.Field[Any, Any, Any, Any]):
    def to_representation(self, value: Ship) -> dict[str, Any]:
        return as_json(value)


@extend_schema_field(layout("ShipPatch"))
class SettingsPatchField(serializers.DictField):
    pass


class WithLayout(Answer):
    """A table of ship.toml, with the serializer's own fields beside its keys."""

    model = ""


class WithLayoutSchema(OpenApiSerializerExtension):
    target_class, match_subclasses = WithLayout, True

    def map_serializer(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        extra_fields = auto_schema._map_serializer(self.target, direction, bypass_extensions=True)
        return {"allOf": [layout(self.target.model), extra_fields]}


class _Plain(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def default_schema(self, schema: Any) -> Any:
        described = super().default_schema(schema)
        if not isinstance(described.get("default"), str | int | float):
            described.pop("default", None)
        return described

    def function_before_schema(self, schema: Any) -> Any:
        return self.generate_inner(schema["schema"])


def add_layouts(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    ship = _with_standard_limits(Ship.model_json_schema(ref_template=f"{_PREFIX}{{model}}", schema_generator=_Plain))
    models = ship.pop("$defs") | {"Ship": ship}
    models["ShipPatch"] = _as_patch(ship, models)
    result["components"]["schemas"] |= {f"Settings{name}": model for name, model in models.items()}
    return result


def _with_standard_limits(part: Any) -> Any:
    """Give limits their names of JSON Schema. pydantic leaves one that follows a validator under its own name."""
    if isinstance(part, dict):
        return {_LIMITS.get(key, key): _with_standard_limits(value) for key, value in part.items()}
    return [_with_standard_limits(item) for item in part] if isinstance(part, list) else part


def _as_patch(table: dict[str, Any], models: dict[str, Any]) -> dict[str, Any]:
    """Describe a patch of a table: any key may be left out, or be null.

    A list is replaced as a whole, so its items stay as they are.
    """

    def or_null(value: dict[str, Any]) -> dict[str, Any]:
        value = models[value["$ref"].removeprefix(_PREFIX)] if "$ref" in value else value
        value = _as_patch(value, models) if value.get("type") == "object" else value
        kinds = value.get("anyOf", [{key: item for key, item in value.items() if key != "default"}])
        return {"anyOf": kinds if {"type": "null"} in kinds else [*kinds, {"type": "null"}]}

    if "properties" in table:
        return {"type": "object", "properties": {key: or_null(value) for key, value in table["properties"].items()}}
    if patterns := table.get("patternProperties"):
        return {"type": "object", "patternProperties": {key: or_null(value) for key, value in patterns.items()}}
    return {"type": "object", "additionalProperties": or_null(table["additionalProperties"])}
