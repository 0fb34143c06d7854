"""The base of every serializer that shows a dataclass in an answer."""

from typing import Any, get_type_hints

from rest_framework_dataclasses.field_utils import TypeInfo, get_type_info
from rest_framework_dataclasses.serializers import DataclassSerializer, SerializerFieldDefinition


class DataclassAnswer(DataclassSerializer[Any]):
    # A subclass names its dataclass in `Meta.dataclass`. `Meta.fields = ("__all__", "total_t")` adds a property of a
    # plain type, and `Meta.ref_name` names the type in the schema. This is no docstring, as the schema would show that.

    @property
    def serializer_dataclass_field(self) -> type["DataclassAnswer"]:
        return DataclassAnswer

    def build_typed_field(
        self, field_name: str, type_info: TypeInfo, extra_kwargs: dict[str, Any]
    ) -> SerializerFieldDefinition:
        field_class, options = super().build_typed_field(field_name, type_info, extra_kwargs)
        options.pop("required", None)  # An answer always has the field, even where the dataclass has a default.
        return field_class, options

    def build_property_field(self, field_name: str) -> SerializerFieldDefinition:
        """Give a property the type of its annotation, so that the schema can describe it."""
        getter = getattr(self.dataclass_definition.dataclass_type, field_name).fget
        type_info = get_type_info(get_type_hints(getter)["return"])
        field_class, options = self.build_standard_field(field_name, type_info)
        return field_class, options | {"allow_null": type_info.is_nullable}
