"""Asserting on a service's refusal by its fields."""

import pytest

from fleet.errors import RefusedError


def refused_fields(service, *arguments, **options):
    """Call a service that must refuse, and return the field of each problem. It is empty for the form as a whole."""
    with pytest.raises(RefusedError) as refusal:
        service(*arguments, **options)
    assert refusal.type is RefusedError
    return [problem.field for problem in refusal.value.problems]
