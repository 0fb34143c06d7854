"""What a study assumes: each value with its unit, its physical range and the source of its default.

A study declares them as the fields of a dataclass. Options, forms and the API are made from that declaration.
A default is a value, or a function of the ship and of the values that are declared before it.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from types import SimpleNamespace
from typing import Any

from mrv.errors import Fault, InputError, gathering, quoted
from mrv.records.formats.file_names import read_sheets
from mrv.records.notation import cells
from mrv.studies.subject import Subject
from mrv.times import stamp

NEEDED = object()  # the default of a cell that must be filled
MOST_ROWS = 500
Default = Callable[[Subject, Any], Any] | float | str | None
Limits = tuple[float, float]


@dataclass(frozen=True)
class Assumption:
    name: str
    parse: Callable[[str], Any]
    default: Any = None
    source: str = ""
    unit: str = ""
    limits: Limits | None = None
    of_ship: Callable[[Subject], Limits] | None = None  # narrower limits
    choices: tuple[str, ...] = ()
    row: Any = None  # the class that declares a table's columns
    short: str = ""  # another name for its option
    key: str = ""
    group: str = ""

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def allowed(self) -> str:
        if self.row:
            return f"Columns: {', '.join(own.key for own in declared(self.row))}"
        if self.limits and not self.of_ship:
            return f"{written(self.limits[0])} to {written(self.limits[1])}"
        return ", ".join(self.choices)


@dataclass(frozen=True)
class Assumed:
    assumption: Assumption
    value: Any
    is_given: bool


def _field(assumption: Assumption) -> Any:
    return field(metadata={"assumption": assumption})


def number(name: str, unit: str, limits: Limits, default: Default = None, source: str = "", **more: Any) -> Any:
    return _field(Assumption(name, cells.number, default, source, unit, limits, **more))


def cell(name: str, unit: str, limits: Limits) -> Any:
    return _field(Assumption(name, cells.number, NEEDED, unit=unit, limits=limits))


def whole(name: str, limits: Limits, default: Default, source: str) -> Any:
    return _field(Assumption(name, _whole_number, default, source, limits=limits))


def choice(name: str, choices: Iterable[str], default: Default, source: str = "") -> Any:
    own = {each.lower(): each for each in choices}
    return _field(
        Assumption(name, lambda text: own[cells.choice(text, tuple(own))], default, source, choices=(*own.values(),))
    )


def text(name: str, default: Default = None, source: str = "", parse: Callable[[str], Any] = str, **more: Any) -> Any:
    return _field(Assumption(name, parse, default, source, **more))


def port(name: str, default: Default = None, source: str = "", **more: Any) -> Any:
    return text(name, default, source, cells.port, **more)


def when(name: str, default: Default = None, source: str = "") -> Any:
    return text(name, default, source, cells.moment, unit="UTC")


def table(name: str, row: type, source: str, example: str = "") -> Any:
    """Given as CSV text, or as a list of mappings. A cell's default may read the values declared before the table."""
    return _field(Assumption(name, str, example, source, row=row))


def _whole_number(text: str) -> int:
    if (value := cells.number(text)) % 1:
        raise ValueError("is not a whole number.")
    return int(value)


def written(value: Any) -> str:
    """As it would be typed."""
    if isinstance(value, datetime):
        return str(stamp(value))
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def declared(kind: Any) -> list[Assumption]:
    """Each has the `title` of the class that declares it as its group."""
    owners = {name: own for own in reversed(kind.__mro__) for name in vars(own).get("__annotations__", ())}
    return [
        replace(own.metadata["assumption"], key=own.name, group=getattr(owners[own.name], "title", ""))
        for own in fields(kind)
    ]


def refusal(key: str, cause: str, row: int | None = None, column: str = "") -> InputError:
    """A fault's `file` is the assumption's key. A table's rows are numbered as in a spreadsheet, from 2."""
    return InputError([Fault(key, cause, row, column)])


def settle(
    kind: Any, subject: Subject, given: Mapping[str, Any], outer: Mapping[str, Any] | None = None
) -> tuple[list[Assumed], list[Fault]]:
    """Every value, and every fault. A refused value takes its default, so that the later ones can be judged."""
    assumptions, values, settled = declared(kind), SimpleNamespace(**(outer or {})), []
    faults = _unknown(given, assumptions)
    for own in assumptions:
        value, sent = None, given.get(own.key)
        if sent is not None and str(sent).strip():
            with gathering(faults):
                value = _rows(own, subject, sent, vars(values)) if own.row else _read(own, subject, str(sent).strip())
        elif own.default is NEEDED:
            faults.append(Fault(own.key, "a value is needed here."))
        settled.append(Assumed(own, _default(own, subject, values) if value is None else value, value is not None))
        setattr(values, own.key, settled[-1].value)
    return settled, faults


def _unknown(names: Iterable[str], assumptions: list[Assumption]) -> list[Fault]:
    keys = [own.key for own in assumptions]
    return [Fault(name, f"there is no such name. There are: {', '.join(keys)}.") for name in names if name not in keys]


def _default(own: Assumption, subject: Subject, earlier: SimpleNamespace) -> Any:
    if own.row:
        return _rows(own, subject, own.default, vars(earlier)) if own.default else ()
    value = own.default(subject, earlier) if callable(own.default) else own.default
    if own.parse is not cells.number or not own.limits or value is None or value is NEEDED:
        return value
    # What is shown is what is used.
    return float(f"{min(max(value, own.limits[0]), own.limits[1]):.7g}")


def _read(own: Assumption, subject: Subject, sent: str) -> Any:
    try:
        value = own.parse(sent)
    except ValueError as error:
        raise refusal(own.key, f"{quoted(sent)} {error}") from None
    for limits, whose in ((own.limits, ""), (own.of_ship and own.of_ship(subject), " for this ship")):
        if limits and not limits[0] <= value <= limits[1]:
            allowed = f"{written(limits[0])} to {written(limits[1])} {own.unit}".strip()
            raise refusal(own.key, f"{own.name} cannot be {quoted(sent)}: its range{whose} is {allowed}.")
    return value


def _rows(own: Assumption, subject: Subject, sent: Any, outer: Mapping[str, Any]) -> tuple[Any, ...]:
    if isinstance(sent, str):
        found = read_sheets(sent.strip().encode(errors="replace"), own.key)[0].cells(()).rename(columns=str.lower)
        if unknown := _unknown(found.columns, declared(own.row)):
            raise InputError(Fault(own.key, fault.cause, 1, fault.file) for fault in unknown)
        numbered = found.fillna("").to_dict("index")
    elif isinstance(sent, Iterable) and not isinstance(sent, Mapping):
        numbered = dict(enumerate(sent, start=2))
    else:
        raise refusal(own.key, "a table is needed here: CSV text, or a list of rows.")
    if not 0 < len(numbered) <= MOST_ROWS:
        raise refusal(own.key, f"the table has {len(numbered)} rows under its header. It may have 1 to {MOST_ROWS}.")
    rows, faults = [], []
    for place, given in numbered.items():
        if not isinstance(given, Mapping):
            faults.append(Fault(own.key, "a row must give each value under its column's name.", place))
            continue
        settled, of_row = settle(own.row, subject, given, outer)
        rows.append(own.row(*(each.value for each in settled)))
        faults += [Fault(own.key, fault.cause, place, fault.file) for fault in of_row]
    if faults:
        raise InputError(faults)
    return tuple(rows)
