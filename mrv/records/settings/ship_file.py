"""Reading ship.toml."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from typing import Any, TypeVar

from pydantic import ValidationError

from mrv.errors import Fault, InputError, quoted
from mrv.findings import Finding, catalogue
from mrv.findings.place import Place
from mrv.records.formats.file_names import SHIP_FILE
from mrv.records.settings.base import Settings
from mrv.records.settings.earlier import require_valid_earlier
from mrv.records.settings.ship import Ship

_Model = TypeVar("_Model", bound=Settings)
# What a line that is no TOML often has.
_SLIPS = {
    "[\u201c\u201d\u201e\u2018\u2019]": ' Use straight quotation marks: ".',
    r"\\": " Write a path with /.",
    r"=\s*[\d.]+[, ]\d": " Write a number with a decimal point and no thousands mark.",
    r"=\s*[^\W\d]": " Put text in quotation marks, and write true and false in small letters.",
}


def parse_ship(text: str) -> tuple[Ship, list[Fault], list[Finding]]:
    """The ship, with the faults that still leave it usable. Others are raised."""
    ship, faults, findings = parse_settings(Ship, text, SHIP_FILE)
    require_valid_earlier(ship)
    return ship, faults, findings


def parse_settings(model: type[_Model], text: str, file: str) -> tuple[_Model, list[Fault], list[Finding]]:
    text = re.sub(r"\r\n?", "\n", text)
    try:
        settings = model.model_validate(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        row = int(line[1]) if line else None
        written = text.split("\n")[row - 1] if row else ""
        advice = next((advice for pattern, advice in _SLIPS.items() if re.search(pattern, written)), "")
        raise InputError([Fault(file, f"not valid TOML: {error}.{advice}", row)]) from None
    except ValidationError as error:
        raise InputError(_fault(problem, file) for problem in error.errors()) from None
    except (RecursionError, ValueError):
        raise InputError([Fault(file, "not valid TOML: a value is too long or too deeply nested.")]) from None
    faults, findings = [], []
    for path, known in _unknown_keys(settings, ()):
        # A misspelt setting would silently leave its default in force.
        if close := get_close_matches(str(path[-1]).lower(), known, n=1, cutoff=0.8):
            faults.append(Fault(file, f"no such setting. Did you mean {close[0]}?", column=_dotted(path)))
        else:
            message = f"The setting {quoted(_dotted(path))} is not known here, and is not used."
            findings.append(
                Finding(catalogue.UNKNOWN_SETTING, "warning", message, place=Place(file), subject=_dotted(path))
            )
    return settings, faults, findings


def _fault(problem: Any, file: str) -> Fault:
    message = problem["msg"].removeprefix("Value error, ")
    if problem["type"] == "missing":
        written = {str(key).lower(): key for key in problem["input"]}
        close = get_close_matches(str(problem["loc"][-1]), written, n=1, cutoff=0.65)
        cause = "this setting is missing." + (f" Is {quoted(written[close[0]])} a misspelling of it?" if close else "")
    elif isinstance(problem["input"], dict | list):
        cause = f"{message}."
    else:
        cause = f"{quoted(problem['input'])} will not do: {message[0].lower()}{message[1:]}."
    return Fault(file, cause, column=_dotted(part for part in problem["loc"] if "[" not in str(part)))


def _dotted(path: Iterable[str | int]) -> str:
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")


def _unknown_keys(settings: Settings, path: Sequence[str | int]) -> Iterator[tuple[Sequence[str | int], list[str]]]:
    fields = type(settings).model_fields
    for key in settings.model_extra or {}:
        yield (*path, key), [field.alias or name for name, field in fields.items()]
    for name in fields:
        value = getattr(settings, name)
        if isinstance(value, Settings):
            yield from _unknown_keys(value, (*path, name))
        elif isinstance(value, tuple | dict):
            items: Iterable[tuple[Any, Any]] = value.items() if isinstance(value, dict) else enumerate(value)
            for key, item in items:
                if isinstance(item, Settings):
                    yield from _unknown_keys(item, (*path, name, key))
