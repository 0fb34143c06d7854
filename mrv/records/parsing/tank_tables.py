"""From a calibration table in the plain form to the grids that convert a tank's soundings."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from mrv.arrays import Array
from mrv.errors import Fault, InputError
from mrv.measurement.tanks import Grid, TankTable
from mrv.records.formats.sheets import REPEATED_COLUMN, Sheet
from mrv.records.parsing.placeholders import is_placeholder
from mrv.records.parsing.tables import Parser
from mrv.records.parsing.tank_sheets import PLAIN_HEAD
from mrv.records.schema import GAUGES
from mrv.records.settings.ship import Tank

_RISES_FOR_EACH_FALL = 3
_BELOW_ZERO_SHARE = 0.02  # of the full volume. A yard's formula may go a little below 0 at the bottom.
_MOST_CORRECTION_M3 = 20

# For each kind of column, these are its figures by trim or list, in our own sign.
_ColumnsByKind = dict[str, dict[float, Array]]


def parse_tank_table(sheet: Sheet, tank: Tank) -> TankTable:
    """Parse a sheet in the plain form. Raise InputError."""
    gauge = sheet.header[0]
    parser = Parser(sheet.file, sheet.numeric_cells)
    gauge_cm = parser.numbers(gauge, required=True)
    is_repeated = pd.Index(sheet.numeric_cells[gauge]).duplicated() & ~np.isnan(gauge_cm)
    for row in parser.row_numbers[is_repeated].tolist():
        parser.faults.append(Fault(sheet.file, "this row is there twice. Remove one.", row, gauge))
    columns, figures_by_head = _parse_columns(sheet, parser, tank)
    faults = parser.faults + [Fault(sheet.file, cause, 1) for cause in _layout_causes(columns, len(gauge_cm))]
    faults = faults or list(_content_faults(sheet, gauge_cm, figures_by_head))
    if faults:
        raise InputError(faults)
    if "trim" in columns:
        volume = _grid(gauge_cm, columns["trim"])
    else:
        volume = replace(_grid(gauge_cm, columns["volume_m3"]), axis=None)
    return TankTable(
        "sounding" if gauge == "Sounding_cm" else "ullage",
        volume,
        list_m3=_correction_grid(gauge_cm, columns.get("list")),
        trim_cm=_correction_grid(gauge_cm, columns.get("trim_cm")),
        list_cm=_correction_grid(gauge_cm, columns.get("list_cm")),
        reference_height_cm=tank.reference_height_cm,
    )


def _grid(gauge_cm: Array, columns: dict[float, Array]) -> Grid:
    axis, order = sorted(columns), np.argsort(gauge_cm)
    return Grid(gauge_cm[order], np.array(axis), np.column_stack([columns[size] for size in axis])[order])


def _correction_grid(gauge_cm: Array, columns: dict[float, Array] | None) -> Grid | None:
    """Take the correction on an even keel to be 0, unless the table gives one."""
    if columns is None:
        return None
    return _grid(gauge_cm, {0.0: np.zeros(len(gauge_cm))} | columns)


def _parse_columns(sheet: Sheet, parser: Parser, tank: Tank) -> tuple[_ColumnsByKind, dict[str, Array]]:
    """Return the columns by their kind, and the same columns by their heads."""
    has_other_sign = {"trim": tank.trim_positive == "head", "list": tank.list_positive == "port"}
    columns: _ColumnsByKind = {}
    figures_by_head = {}
    for head in filter(None, sheet.header[1:]):
        if head.lower() == "volume_m3":
            figures_by_head[head] = _figures(parser, head)
            columns["volume_m3"] = {0.0: figures_by_head[head]}
        elif match := PLAIN_HEAD.fullmatch(head):
            kind, size = match[1].lower(), float(match[2])
            if has_other_sign[kind.removesuffix("_cm")]:
                size = -size
            if size in columns.setdefault(kind, {}):
                parser.faults.append(Fault(sheet.file, REPEATED_COLUMN, 1, head))
            columns[kind][size] = figures_by_head[head] = _figures(parser, head)
        elif head not in GAUGES:
            cause = 'this head is not "trim X", "list X", "trim_cm X", "list_cm X" or Volume_m3. Rename or remove it.'
            parser.faults.append(Fault(sheet.file, cause, 1, head))
    return columns, figures_by_head


def _figures(parser: Parser, head: str) -> Array:
    values = parser.numbers(head)
    return np.where(is_placeholder("Volume_m3", values), np.nan, values)


def _layout_causes(columns: _ColumnsByKind, row_count: int) -> Iterator[str]:
    if not row_count or ("trim" in columns) == ("volume_m3" in columns):
        yield 'the table needs rows with either "trim X" columns or Volume_m3.'
    for kind in ("trim", "list"):
        if kind in columns and f"{kind}_cm" in columns:
            yield f'"{kind} X" and "{kind}_cm X" would correct for {kind} twice. Keep one kind of column.'


def _content_faults(sheet: Sheet, gauge_cm: Array, figures_by_head: dict[str, Array]) -> Iterator[Fault]:
    """Tell a booklet's pages of volumes from its pages of corrections, which differ only in their figures."""
    gauge = sheet.header[0]
    from_empty_to_full = np.argsort(gauge_cm if gauge == "Sounding_cm" else -gauge_cm)
    volumes_m3, corrections_m3 = {}, {}
    for head, column in figures_by_head.items():
        kind = head.split()[0].lower()
        values = column[from_empty_to_full]
        values = values[~np.isnan(values)]
        if len(values) > 1 and kind in ("trim", "volume_m3"):
            volumes_m3[head] = values
        elif len(values) > 1 and kind == "list":
            corrections_m3[head] = values
    for head, values in volumes_m3.items():
        if not _are_volumes(values):
            yield Fault(sheet.file, _why_not_volumes(gauge, values), 1, head)
            return
    full_m3 = max((values[-1] for values in volumes_m3.values()), default=np.inf)
    for head, values in corrections_m3.items():
        if values[-1] > full_m3 / 2 and _are_volumes(values):
            cause = "these are whole volumes. This column needs the m³ to add to the volume at that list."
            yield Fault(sheet.file, cause, 1, head)


def _are_volumes(values: Array) -> bool:
    """Judge figures that run from the empty tank to the full one. A yard's slip in a few cells is allowed."""
    steps = np.diff(values)
    mostly_rise = np.count_nonzero(steps < 0) * _RISES_FOR_EACH_FALL <= np.count_nonzero(steps > 0)
    return bool(mostly_rise and values[-1] > values[0] and values.min() >= -_BELOW_ZERO_SHARE * values.max())


def _why_not_volumes(gauge: str, values: Array) -> str:
    if _are_volumes(values[::-1]) and values[0] > _MOST_CORRECTION_M3:
        other_gauge = "Ullage_cm" if gauge == "Sounding_cm" else "Sounding_cm"
        return f"these volumes fall as the tank fills. If the first column is {other_gauge}, rename it."
    return (
        "these figures are not volumes, which rise from an empty tank to a full one. Give the page of volumes in m³. "
        'Centimetres to add for trim go under "trim_cm X", beside Volume_m3.'
    )
