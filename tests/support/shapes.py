"""Comparing JSON with the TypedDict that declares it."""

import json
from functools import cache

from pydantic import TypeAdapter

_adapter = cache(TypeAdapter)


def assert_has_shape(figures, shape):
    """Fail on a missing key, an undeclared key or a value of another type, at any depth."""
    text = json.dumps(figures)
    # Validation drops the keys that are not declared, so the comparison finds them.
    assert _adapter(shape).validate_json(text, strict=True) == json.loads(text)
