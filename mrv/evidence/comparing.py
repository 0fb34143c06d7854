"""Which figures of two reports differ, by their paths in report.json.

An entry of a list is known by what it is about, as in `mrv.fuels[HFO].tonnes`, so the order of a list is no difference.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

# Findings rest on a model that is fitted to all of a ship's years, and change no figure. Questions rest on them.
_NO_FIGURES = ("findings", "questions", "standing", "standing_reasons", "decisions", "program_version")
_TOLERANCE = 1e-9  # sums in another order differ in their last digits
# These fields say what an entry of a list is about.
_IDENTIFIERS = ("imo", "version", "fuel", "batch", "note", "from", "to", "departure", "start")
# The keys of these tables come from the records, so a new key is a new figure even from a later program.
_KEYED_BY_THE_RECORDS = ("fuel_t", "fuel_by_method_t", "transport_work", "per_transport_work")
# The program writes these texts itself. Any other text, such as a ship's name, is a fact of the report.
_WORDING = re.compile(
    r"^not_covered\.|fuels\[.*]\.name$|density_sources\[\d+]$|(derogations|routes)\[.*]\.source$"
    r"|(factor_source|basis|reason|why_no_required|fallback|ground|imo_fuel)$"
)


@dataclass(frozen=True)
class Difference:
    path: str
    before: Any
    after: Any


def figures_of(report: Mapping[str, Any]) -> dict[str, Any]:
    """Every value that is not null, by its path."""
    return {difference.path: difference.after for difference in differences({}, report, is_same_program=True)}


def agree(one: Any, other: Any) -> bool:
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE)
    return bool(one == other)


def differences(before: Mapping[str, Any], after: Mapping[str, Any], *, is_same_program: bool) -> list[Difference]:
    """A later program may add fields and reword its sentences. A section or an entry that is new always counts."""
    old, new = ({key: report[key] for key in report if key not in _NO_FIGURES} for report in (before, after))
    changed = _compare(old, new, "", is_same_program)
    return [difference for difference in changed if is_same_program or not _WORDING.search(difference.path)]


def _compare(old: Any, new: Any, path: str, is_same_program: bool) -> Iterator[Difference]:
    if _both_are(dict, old, new):
        keys = [*(old or {})]
        if is_same_program or old is None or path.rpartition(".")[2] in _KEYED_BY_THE_RECORDS:
            keys = [*((old or {}) | (new or {}))]
        for key in keys:
            inner_path = f"{path}.{key}" if path else str(key)
            yield from _compare((old or {}).get(key), (new or {}).get(key), inner_path, is_same_program)
    elif _both_are((list, tuple), old, new):
        old_entries, new_entries = _by_subject(old or [], new or [])
        for subject in old_entries | new_entries:
            inner_path = f"{path}[{subject}]"
            yield from _compare(old_entries.get(subject), new_entries.get(subject), inner_path, is_same_program)
    elif not agree(old, new):
        yield Difference(path, old, new)


def _both_are(kind: type | tuple[type, ...], old: Any, new: Any) -> bool:
    """One of the two may be null, as is the section of a regime that does not apply."""
    present = [value for value in (old, new) if value is not None]
    return bool(present) and all(isinstance(value, kind) for value in present)


def _by_subject(old: Sequence[Any], new: Sequence[Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    entries = [*old, *new]
    fields = [name for name in _IDENTIFIERS if all(isinstance(entry, dict) and name in entry for entry in entries)]
    if not fields and all(isinstance(entry, dict) and "source" in entry for entry in entries):
        fields = ["source"]  # Where an entry has no other subject, this is an emission source and not an article.
    return _named(old, fields), _named(new, fields)


def _named(entries: Sequence[Any], fields: list[str]) -> dict[str, Any]:
    """Entries about the same subject are numbered, and so are those of a list that names no subject."""
    named, counts = {}, Counter[str]()
    for entry in entries:
        subject = " ".join(str(entry[name]) for name in fields if entry[name])
        counts[subject] += 1
        if not subject or counts[subject] > 1:
            subject = f"{subject} {counts[subject]}".strip()
        named[subject] = entry
    return named
