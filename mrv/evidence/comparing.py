"""Which figures of two reports differ, by their paths in report.json."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

# Findings rest on a model that is fitted to all of a ship's years, and change no figure. Questions rest on them.
_NO_FIGURES = ("findings", "questions", "standing", "standing_reasons", "decisions", "program_version")
_TOLERANCE = 1e-9  # sums in another order differ in their last digits


@dataclass(frozen=True)
class Difference:
    path: str
    before: Any
    after: Any


def figures_of(report: Mapping[str, Any]) -> dict[str, Any]:
    return dict(_leaves({key: value for key, value in report.items() if key not in _NO_FIGURES}, ""))


def _leaves(node: Any, path: str) -> Iterator[tuple[str, Any]]:
    if isinstance(node, dict):
        for key, value in node.items():
            yield from _leaves(value, f"{path}.{key}" if path else str(key))
    elif isinstance(node, list | tuple):
        yield f"{path} (count)", len(node)
        for number, value in enumerate(node, start=1):
            yield from _leaves(value, f"{path}[{number}]")
    else:
        yield path, node


def agree(one: Any, other: Any) -> bool:
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE)
    return bool(one == other)


def differences(before: Mapping[str, Any], after: Mapping[str, Any], *, is_same_program: bool) -> list[Difference]:
    """A later program may add figures and reword its sentences."""
    old, new = figures_of(before), figures_of(after)
    paths = [*(old | new)] if is_same_program else [path for path in old if " " not in str(old[path])]
    return [Difference(path, old.get(path), new.get(path)) for path in paths if not agree(old.get(path), new.get(path))]
