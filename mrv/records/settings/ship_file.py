"""Reading ship.toml."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from mrv.errors import Fault, InputError, quoted
from mrv.findings import Finding, catalogue
from mrv.findings.place import Place
from mrv.records.formats.file_names import SHIP_FILE
from mrv.records.settings.base import Settings
from mrv.records.settings.earlier import require_valid_earlier
from mrv.records.settings.ship import Ship

_Model = TypeVar("_Model", bound=Settings)
# A line that is not valid TOML often has one of these slips.
_SLIPS = {
    "[\u201c\u201d\u201e\u2018\u2019]": ' Use straight quotation marks: ".',
    r"\\": " Write a path with /.",
    r"=\s*[\d.]+[, ]\d": " Write a number with a decimal point and no thousands mark.",
    r"=\s*[^\W\d]": " Put text in quotation marks, and write true and false in small letters.",
}


def parse_ship(text: str) -> tuple[Ship, list[Fault], list[Finding]]:
    """Return the ship, with the faults that still leave it usable. Raise InputError for any other."""
    ship, faults, findings = parsed_ship(text)
    return ship, list(faults), list(findings)


@lru_cache(maxsize=16)
def parsed_ship(text: str) -> tuple[Ship, Sequence[Fault], Sequence[Finding]]:
    """Keep the last few, because a page or a job asks for one ship's set-up several times."""
    ship, faults, findings = parse_settings(Ship, text, SHIP_FILE)
    require_valid_earlier(ship)
    return ship, faults, findings


def parse_settings(model: type[_Model], text: str, file: str) -> tuple[_Model, list[Fault], list[Finding]]:
    """Read TOML into a model. An unknown setting gives a fault if it looks misspelt, and else a finding."""
    text = re.sub(r"\r\n?", "\n", text)
    try:
        settings = model.model_validate(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError([_syntax_fault(error, text, file)]) from None
    except ValidationError as error:
        raise InputError(_value_fault(problem, file) for problem in error.errors()) from None
    except (RecursionError, ValueError):
        raise InputError([Fault(file, "not valid TOML: a value is too long or too deeply nested.")]) from None
    faults, findings = [], []
    for path, known_keys in _unknown_keys(settings, ()):
        setting = _dotted(path)
        # A misspelt setting would silently leave its default in force.
        if close := get_close_matches(str(path[-1]).lower(), known_keys, n=1, cutoff=0.8):
            faults.append(Fault(file, f"no such setting. Did you mean {close[0]}?", column=setting))
        else:
            message = f"The setting {quoted(setting)} is not known here, and is not used."
            findings.append(Finding(catalogue.UNKNOWN_SETTING, "warning", message, place=Place(file), subject=setting))
    return settings, faults, findings


def _syntax_fault(error: tomllib.TOMLDecodeError, text: str, file: str) -> Fault:
    cause = f"not valid TOML: {error}."
    match = re.search(r"at line (\d+)", str(error))
    if match is None:
        return Fault(file, cause)
    row = int(match[1])
    line = text.split("\n")[row - 1]
    for slip, advice in _SLIPS.items():
        if re.search(slip, line):
            return Fault(file, cause + advice, row)
    return Fault(file, cause, row)


def _value_fault(problem: ErrorDetails, file: str) -> Fault:
    message = problem["msg"].removeprefix("Value error, ")
    if problem["type"] == "missing":
        cause = "this setting is missing."
        keys = {str(key).lower(): key for key in problem["input"]}
        if close := get_close_matches(str(problem["loc"][-1]), keys, n=1, cutoff=0.65):
            cause += f" Is {quoted(keys[close[0]])} a misspelling of it?"
    elif isinstance(problem["input"], dict | list):
        cause = f"{message}."
    else:
        cause = f"{quoted(problem['input'])} is not allowed: {message[0].lower()}{message[1:]}."
    return Fault(file, cause, column=_dotted(part for part in problem["loc"] if "[" not in str(part)))


def _dotted(path: Iterable[str | int]) -> str:
    """Write a setting's path as `tanks[2].table`, counting from 1."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")


def _unknown_keys(settings: Settings, path: Sequence[str | int]) -> Iterator[tuple[Sequence[str | int], list[str]]]:
    """Yield the path of each unknown key at any depth, with the keys that are known in its place."""
    fields = type(settings).model_fields
    for key in settings.model_extra or {}:
        yield (*path, key), [field.alias or name for name, field in fields.items()]
    names_in_file = settings.model_fields_set
    for name in fields:
        if name not in names_in_file:
            continue
        value = getattr(settings, name)
        if isinstance(value, Settings):
            yield from _unknown_keys(value, (*path, name))
        elif isinstance(value, tuple | dict):
            entries: Iterable[tuple[Any, Any]] = value.items() if isinstance(value, dict) else enumerate(value)
            for key, entry in entries:
                if isinstance(entry, Settings):
                    yield from _unknown_keys(entry, (*path, name, key))
