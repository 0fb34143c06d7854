"""files.toml: what a folder's files leave open, and what the columns of a company's own sheets are."""

from collections.abc import Iterable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from mrv.errors import Fault, InputError, quoted
from mrv.records import schema, units
from mrv.records.formats.file_names import MAPPINGS_FILE, Files
from mrv.records.formats.sheets import MOST_TITLE_ROWS, Sheet
from mrv.records.formats.text import read_text
from mrv.records.notation import cells
from mrv.records.notation.clock_times import zone_named
from mrv.records.parsing.heads import unique
from mrv.records.parsing.layouts import has_records, stacked_headers, turned_sheets
from mrv.records.settings.base import Name, Positive, Settings
from mrv.records.settings.ship_file import parse_settings

TANK = "tank"  # a mapping's table, for a tank's calibration table


def _zone(text: str) -> str:
    zone_named(text or "UTC")
    return text


def _encoding(text: str) -> str:
    try:
        if not text or b"a,1".decode(text) == "a,1":
            return text
    except (LookupError, ValueError):
        pass
    raise ValueError("name a code page such as cp1252, cp1253, cp932, cp949, gb18030 or cp950")


def _table(text: str) -> str:
    if text not in ("", *schema.BY_NAME, TANK):
        raise ValueError(f"it is none of {', '.join(schema.BY_NAME)} and {TANK}")
    return text


def _unit(text: str) -> str:
    if text and not units.unit_named(text):
        raise ValueError(f"it is none of {', '.join(units.ALL)}")
    return units.unit_named(text)


def _time(text: str) -> str:
    try:
        cells.time_of_day(text or "00:00")
    except ValueError:
        raise ValueError("write a time as 12:00") from None
    return text


class Formats(Settings):
    dates: Literal["", "day_first", "month_first", "year_first"] = ""
    decimal: Literal["", "point", "comma"] = ""
    encoding: Annotated[str, AfterValidator(_encoding)] = ""


class Column(Settings):
    column: str  # empty for one that is left out
    unit: Annotated[str, AfterValidator(_unit)] = ""
    density_t_m3: Annotated[Positive, Field(lt=1.5)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_a_name(cls, value: Any) -> Any:
        return {"column": value} if isinstance(value, str) else value


class Mapping(Formats):
    name: Annotated[str, Field(max_length=100)] = ""
    files: str = ""
    table: Annotated[str, AfterValidator(_table)] = ""
    skip: bool = False
    header_row: Annotated[int, Field(ge=1, le=MOST_TITLE_ROWS)] | None = None
    time_zone: Annotated[str, AfterValidator(_zone)] = ""
    time_of_day: Annotated[str, AfterValidator(_time)] = ""
    columns: dict[Name, Column] = {}
    constants: dict[Name, str] = {}
    ports: dict[Name, str] = {}
    fuels: dict[Name, Name] = {}
    events: dict[Name, str] = {}
    names: dict[Name, Name] = {}

    @model_validator(mode="after")
    def _finds_its_sheets(self) -> Self:
        if not self.files and not self.columns:
            raise ValueError("a mapping needs files or columns, by which its sheets are known")
        if self.columns and not self.table:
            raise ValueError("a mapping with columns needs a table")
        return self

    @property
    def title(self) -> str:
        return f"the mapping {quoted(self.name)}" if self.name else f"the mapping in {MAPPINGS_FILE}"

    @property
    def targets(self) -> dict[str, str]:
        """Our column, or "" for none, by the head in lower case and with single spaces."""
        return {" ".join(head.split()).casefold(): column.column for head, column in self.columns.items()}

    def is_for(self, file: str) -> bool:
        """A workbook's name stands for all its sheets. Brackets are part of a sheet's name, and no pattern."""
        pattern = self.files.lower().replace("[", "[[]") or "*"
        return any(fnmatchcase(name.rstrip("]"), pattern.rstrip("]")) for name in _names(file.lower()))


def _names(file: str) -> list[str]:
    parts = file.split(" [")
    return [" [".join(parts[first:last]) for first in range(len(parts)) for last in range(first + 1, len(parts) + 1)]


@dataclass(frozen=True)
class Fit:
    mapping: Mapping
    sheet: Sheet  # from the mapping's header on
    lacking: list[str]  # the mapping's heads that this header does not have

    def faults(self) -> list[Fault]:
        cause = f"{self.mapping.title} needs this column. Add it, or map the sheet anew."
        return [Fault(self.sheet.file, cause, self.sheet.header_row, name) for name in self.lacking]


def _fits(mappings: list[Mapping], sheets: Iterable[Sheet]) -> list[Fit]:
    beginnings = [start for sheet in sheets for start in (*sheet.header_candidates(), *stacked_headers(sheet))]
    heads = [{head.casefold() for head in unique(start.header)} for start in beginnings]
    fits = []
    for mapping in mappings if beginnings else ():
        wanted = {name: " ".join(name.split()).casefold() for name in mapping.columns}
        candidates = (
            Fit(mapping, start, [name for name, head in wanted.items() if head not in present])
            for start, present in zip(beginnings, heads, strict=True)
        )
        best = min(candidates, key=lambda fit: len(fit.lacking))
        if len(best.lacking) * 2 < len(mapping.columns):
            fits.append(best)
    return sorted(fits, key=lambda fit: (len(fit.lacking), -len(fit.mapping.columns)))


class Mappings(Formats):
    mappings: tuple[Mapping, ...] = ()

    def completed(self, mapping: Mapping | None) -> Mapping:
        """With the folder's formats, where it gives none."""
        own = mapping or Mapping.model_construct()
        return own.model_copy(update={key: getattr(own, key) or getattr(self, key) for key in Formats.model_fields})

    def find(self, sheet: Sheet, *, of_tanks: bool = False) -> tuple[Sheet, Mapping | None]:
        """The mapping for a sheet, and the sheet from that mapping's header on.

        One that names columns goes before one that does not. A sheet with only most of them is refused.
        """
        own = [m for m in self.mappings if m.is_for(sheet.file) and (not of_tanks or m.table in ("", TANK))]
        if fits := Mappings.model_construct(mappings=tuple(own)).fits(sheet):
            if fits[0].lacking:
                raise InputError(fits[0].faults())
            return fits[0].sheet, fits[0].mapping
        plain = next((mapping for mapping in own if not mapping.columns), None)
        return (sheet.from_row(plain.header_row) if plain and plain.header_row else sheet), plain

    def fits(self, sheet: Sheet) -> list[Fit]:
        """Each mapping that has most of its columns in the sheet, with its best header. The best fit comes first."""
        mappings = [mapping for mapping in self.mappings if mapping.columns and mapping.is_for(sheet.file)]
        if not mappings:
            return []
        fits = _fits(mappings, [sheet])
        return fits or [fit for fit in _fits(mappings, turned_sheets(sheet)) if has_records(fit.sheet)]

    def encoding_of(self, file: str) -> str:
        return next((own.encoding for own in self.mappings if own.encoding and own.is_for(file)), self.encoding)


def parse_mappings(text: str) -> Mappings:
    mappings, faults, findings = parse_settings(Mappings, text, MAPPINGS_FILE)
    faults += [Fault(MAPPINGS_FILE, "no such setting.", column=finding.subject) for finding in findings]
    if faults:
        raise InputError(faults)
    return mappings


def read_mappings(files: Files) -> Mappings:
    data = files.get(MAPPINGS_FILE)
    return Mappings() if data is None else parse_mappings(read_text(data, MAPPINGS_FILE))


def mappings_text(mappings: Mappings) -> str:
    import tomlkit

    document = mappings.model_dump(exclude_defaults=True, mode="json")
    for mapping in document.get("mappings", ()):
        for head, own in mapping.get("columns", {}).items():
            mapping["columns"][head] = inline = own["column"] if len(own) == 1 else tomlkit.inline_table()
            if not isinstance(inline, str):
                inline.update(own)
    return tomlkit.dumps(document)
