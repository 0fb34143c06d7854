"""The type of an answer, from one of the library's dataclasses."""

from dataclasses import is_dataclass
from datetime import datetime
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from rest_framework import serializers

_PLAIN: dict[type, Any] = {
    bool: serializers.BooleanField,
    int: serializers.IntegerField,
    float: serializers.FloatField,
    str: serializers.CharField,
    datetime: serializers.DateTimeField,
}


@cache
def shape_of(kind: type) -> Any:
    """With its fields and its properties."""
    hints = get_type_hints(kind)
    hints |= {name: get_type_hints(own.fget)["return"] for name, own in vars(kind).items() if isinstance(own, property)}
    fields = {name: _field(hint) for name, hint in hints.items()}
    return type(f"Verification{kind.__name__}Serializer", (serializers.Serializer,), fields)


def _field(hint: Any, **options: Any) -> Any:
    if isinstance(hint, UnionType):
        return _field(next(own for own in get_args(hint) if own is not NoneType), allow_null=True)
    if get_origin(hint) is tuple:
        item = get_args(hint)[0]
        return _field(item, many=True) if is_dataclass(item) else serializers.ListField(child=_field(item))
    return (_PLAIN.get(hint) or shape_of(hint))(**options)
