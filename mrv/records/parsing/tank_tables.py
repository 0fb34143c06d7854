"""Reading a yard's calibration table."""

import csv
import io
import posixpath
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

import numpy as np

from mrv.arrays import Array
from mrv.errors import Fault, InputError, quoted
from mrv.measurement.tanks import Grid, TankTable
from mrv.records.formats.file_names import SHIP_FILE, Files
from mrv.records.formats.loading import read_sheets
from mrv.records.formats.sheets import Sheet, visible_sheets
from mrv.records.notation.cells import is_number
from mrv.records.parsing.heads import head_key
from mrv.records.parsing.layouts import first_rows, head_stacks, joined_head
from mrv.records.parsing.mappings import Mappings, read_mappings
from mrv.records.parsing.placeholders import is_placeholder
from mrv.records.parsing.tables import Parser, UntidyError
from mrv.records.settings.earlier import earlier_tanks
from mrv.records.settings.ship import Ship, Tank

_HEAD = re.compile(r"(trim|list|trim_cm|list_cm)\s+([+-]?(?:\d+\.?\d*|\.\d+))", re.IGNORECASE | re.ASCII)
_WRITTEN_HEAD = re.compile(r"(trim|list|heel)([ _]cm)?[\s_=:]*([+-]?\s*\d*[.,]?\d+)\s*(m|°|deg)?")
_GROUP = re.compile(r"(trim|list|heel|trim_cm|list_cm)[\s_]*[(\[]?(m|°|deg)?[)\]]?", re.IGNORECASE)
_RISES_FOR_EACH_FALL = 3
_BELOW_ZERO_SHARE = 0.02  # of the full volume. A yard's formula may go a little below 0 at the bottom.
_MOST_CORRECTION_M3 = 20
_GAUGES = ("Sounding_cm", "Ullage_cm")
_NAMES = {head_key(name): name for name in (*_GAUGES, "Volume_m3")} | {"evenkeel": "trim 0"}


def usual_head(head: str) -> str:
    if _HEAD.fullmatch(head):
        return head
    if match := _WRITTEN_HEAD.fullmatch(head.lower().replace("−", "-")):
        at = "".join(match[3].split()).replace(",", ".")
        return f"{match[1].replace('heel', 'list')}{'_cm' * bool(match[2])} {at}"
    return _NAMES.get(head_key(head), head)


def as_tank_table(sheet: Sheet) -> Sheet | None:
    """The sheet from its header on, if it is a tank's table."""
    for own in chain([sheet], sheet.header_candidates()):
        heads = list(map(usual_head, own.header))
        if set(heads) & set(_GAUGES):
            is_readings = {"tank", "dateutc"} & set(map(head_key, heads))
            return None if is_readings else _under_two_rows(own) or replace(own, header=heads)
    return None


def _under_two_rows(sheet: Sheet) -> Sheet | None:
    """Booklets write "Trim" once, over a row of trims. The gauge's head is in either row."""
    if any(_HEAD.fullmatch(usual_head(head)) for head in sheet.header):
        return None
    rows = first_rows(sheet, sheet.header_row + 1)
    for upper in range(max(sheet.header_row - 1, 1), len(rows)):
        (_, groups), (start, figures) = rows[upper - 1 : upper + 1]
        if any(map(_GROUP.fullmatch, groups)):
            stacks = head_stacks(sheet, [groups, figures], upper)
            header = [
                usual_head(f"{group[1]} {lower}" if (group := _GROUP.fullmatch(top)) else joined_head((top, lower)))
                for top, lower in stacks
            ]
            if set(header) & set(_GAUGES):
                return replace(sheet, header=header, header_row=upper + 1, start=start, stacks=stacks)
    return None


def plain_tank_sheet(sheet: Sheet, mappings: Mappings) -> Sheet:
    """The table in the plain form, with each row at its own number. A plain one comes back as it is."""
    mapped, mapping = mappings.find(sheet, of_tanks=True)
    found = mapped if mapping and mapping.columns else as_tank_table(mapped)
    if found is None:
        raise InputError([Fault(sheet.file, "a tank table has this column.", 1, " or ".join(_GAUGES))])
    if found == sheet and not mapping and sheet.header[0] in _GAUGES and not sheet.may_have_thousands:
        with suppress(UntidyError):
            parser = Parser(sheet.file, sheet.cells(sheet.header), gives_up=True)
            for head in filter(None, sheet.header):
                parser.numbers(head)
            return sheet
    from mrv.records.parsing.tidying.steps import tidy_tank_table

    text = tidy_tank_table(found, mappings.completed(mapping), usual_head, _GAUGES)
    return replace(read_sheets(text.encode(), "table.csv")[0], file=sheet.file)


def parse_tank_table(sheet: Sheet, tank: Tank) -> TankTable:
    """For a sheet in the plain form."""
    parser = Parser(sheet.file, sheet.cells(sheet.header))
    gauge_cm = parser.numbers(sheet.header[0], filled=True)
    for at in np.flatnonzero(parser.raw.iloc[:, 0].duplicated() & ~np.isnan(gauge_cm)):
        parser.faults.append(Fault(sheet.file, "this row is there twice.", int(parser.raw.index[at]), sheet.header[0]))
    figures: dict[str, Array] = {}
    columns = _columns(sheet, parser, tank, figures)
    if not len(gauge_cm) or ("trim" in columns) == ("volume_m3" in columns):
        parser.faults.append(Fault(sheet.file, 'it needs rows with either "trim X" columns or Volume_m3.', 1))
    if "trim" in columns and "trim_cm" in columns:
        parser.faults.append(Fault(sheet.file, '"trim X" and "trim_cm X" would correct for trim twice.', 1))
    if "list" in columns and "list_cm" in columns:
        parser.faults.append(Fault(sheet.file, '"list X" and "list_cm X" would correct for list twice.', 1))
    if parser.faults:
        raise InputError(parser.faults)
    if faults := list(_content_faults(sheet, gauge_cm, figures)):
        raise InputError(faults)

    def grid(kind: str, *, is_correction: bool = True) -> Grid:
        by_axis = ({0.0: np.zeros(len(gauge_cm))} if is_correction else {}) | columns[kind]
        axis, order = sorted(by_axis), np.argsort(gauge_cm)
        return Grid(gauge_cm[order], np.array(axis), np.column_stack([by_axis[at] for at in axis])[order])

    return TankTable(
        "sounding" if sheet.header[0] == _GAUGES[0] else "ullage",
        grid("trim", is_correction=False) if "trim" in columns else replace(grid("volume_m3"), axis=None),
        list_m3=grid("list") if "list" in columns else None,
        trim_cm=grid("trim_cm") if "trim_cm" in columns else None,
        list_cm=grid("list_cm") if "list_cm" in columns else None,
        reference_height_cm=tank.reference_height_cm,
    )


def _columns(sheet: Sheet, parser: Parser, tank: Tank, figures: dict[str, Array]) -> dict[str, dict[float, Array]]:
    """Each kind of column, by its trim or list in our own sign. Each is also added to `figures`, by its head."""
    turned = {"trim": tank.trim_positive == "head", "list": tank.list_positive == "port"}
    columns: dict[str, dict[float, Array]] = {}
    for head in filter(None, sheet.header[1:]):
        if head.lower() == "volume_m3":
            figures[head] = _figures(parser, head)
            columns["volume_m3"] = {0.0: figures[head]}
        elif match := _HEAD.fullmatch(head):
            kind = match[1].lower()
            at = -float(match[2]) if turned[kind[:4]] else float(match[2])
            if at in columns.setdefault(kind, {}):
                parser.faults.append(Fault(sheet.file, "this column is there twice. Remove one.", 1, head))
            columns[kind][at] = figures[head] = _figures(parser, head)
        elif head not in _GAUGES:
            cause = 'this is none of "trim X", "list X", "trim_cm X", "list_cm X" and Volume_m3.'
            parser.faults.append(Fault(sheet.file, cause, 1, head))
    return columns


def _figures(parser: Parser, head: str) -> Array:
    values = parser.numbers(head)
    return np.where(is_placeholder("Volume_m3", values), np.nan, values)


def _content_faults(sheet: Sheet, gauge_cm: Array, figures: dict[str, Array]) -> Iterator[Fault]:
    """A booklet's pages of volumes and of corrections look alike, and only their figures tell them apart."""
    gauge = sheet.header[0]
    from_empty_to_full = np.argsort(gauge_cm if gauge == "Sounding_cm" else -gauge_cm)
    volumes_m3, corrections_m3 = {}, {}
    for head, column in figures.items():
        kind = head.split()[0].lower()
        values = column[from_empty_to_full]
        values = values[~np.isnan(values)]
        if len(values) > 1 and kind in ("trim", "volume_m3"):
            volumes_m3[head] = values
        elif len(values) > 1 and kind == "list":
            corrections_m3[head] = values
    for head, values in volumes_m3.items():
        if not _are_volumes(values):
            yield Fault(sheet.file, _no_volumes(gauge, values), 1, head)
            return
    full_m3 = max((values[-1] for values in volumes_m3.values()), default=np.inf)
    for head, values in corrections_m3.items():
        if values[-1] > full_m3 / 2 and _are_volumes(values):
            cause = "these are whole volumes. This column needs the m³ to add to the volume at that list."
            yield Fault(sheet.file, cause, 1, head)


def _are_volumes(values: Array) -> bool:
    """For figures from the empty tank to the full one. A yard's slip in a few cells leaves them volumes."""
    steps = np.diff(values)
    mostly_rise = np.count_nonzero(steps < 0) * _RISES_FOR_EACH_FALL <= np.count_nonzero(steps > 0)
    return bool(mostly_rise and values[-1] > values[0] and values.min() >= -_BELOW_ZERO_SHARE * values.max())


def _no_volumes(gauge: str, values: Array) -> str:
    if _are_volumes(values[::-1]) and values[0] > _MOST_CORRECTION_M3:
        other_gauge = "Ullage_cm" if gauge == "Sounding_cm" else "Sounding_cm"
        return f"these volumes fall as the tank fills. If the first column is {other_gauge}, rename it."
    return (
        "these figures are no volumes, which rise from an empty tank to a full one. Give the page of volumes in m³. "
        'Centimetres to add for trim go under "trim_cm X", beside Volume_m3.'
    )


def table_path(tank: Tank) -> str:
    return posixpath.normpath(tank.table.replace("\\", "/").replace("\0", ""))


def table_paths(ship: Ship) -> set[str]:
    """Of all the tables that the set-up needs, the earlier ones too."""
    return {table_path(tank) for tank in (*ship.tanks, *(tank for _, tank in earlier_tanks(ship)))}


def sheet_of_tank(sheets: list[Sheet], tank_id: str) -> Sheet | None:
    """The one that is named for the tank, or else the only one to be seen. A merged figure holds for each cell."""
    candidates = [sheet for sheet in sheets if sheet.file.endswith(f"[{tank_id}]")][:1] or visible_sheets(sheets)
    if len(candidates) != 1:
        return None
    sheet = candidates[0]
    if not sheet.merges:
        return sheet
    rows = [row for _, row in sheet.rows()]
    header = as_tank_table(sheet) or sheet
    for first_row, last_row, first_column, last_column in sheet.merges:
        value = rows[first_row - 1][first_column - 1]
        # A figure that is merged over the columns of a wide layout must not fill those that have no head.
        if is_number(value.replace(",", ".")) and all(header.header[first_column - 1 : last_column]):
            for row in rows[first_row - 1 : last_row]:
                if any(row):
                    row[first_column - 1 : last_column] = [value] * (last_column - first_column + 1)
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return replace(sheet, text=text.getvalue(), merges=())


def tank_sheet(files: Files, tank: Tank) -> Sheet:
    data = files.get(table_path(tank))
    if data is None:
        cause = f"the table of tank {quoted(tank.id)}, {quoted(tank.table)}, is not in the ship folder."
        raise InputError([Fault(SHIP_FILE, cause, column="tanks")])
    mappings = read_mappings(files)
    sheets = read_sheets(data, tank.table, mappings.encoding_of(tank.table))
    sheet = sheet_of_tank(sheets, tank.id)
    if sheet is None:
        raise InputError([Fault(tank.table, f"it needs a single sheet, or one named {quoted(tank.id)}.")])
    return plain_tank_sheet(sheet, mappings)
