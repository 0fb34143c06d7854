"""The log's many fuel columns as one long table."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrv.arrays import Array, Mask, Texts, totals
from mrv.grouping import group_numbers
from mrv.records.fuels import BLEND, Fuels
from mrv.records.log.columns import FuelColumn, fuel_column
from mrv.records.log.figures import Figures
from mrv.records.named_blends import named_blend

LogColumns: TypeAlias = Mapping[str, NDArray[Any]] | pd.DataFrame  # the log's columns by their heads

_ROUNDING_T = 0.051
_FAMILIES = {"HFO": "residual", "LFO": "residual", "MGO": "distillate", "MDO": "distillate"}
_WASTE = re.compile(r"sludge|waste|garbage|residue|slops?\b|rags", re.IGNORECASE)


def family_of(fuel: str) -> str:
    """Return the family of fuels that may share their tanks, or "" for a fuel that shares them with no other."""
    blend = named_blend(fuel)
    return _FAMILIES.get(blend.fossil if blend else fuel, "")


def fuel_columns(heads: Iterable[str], fuels: Fuels) -> list[FuelColumn]:
    """Return what each of these heads of the log means, leaving out those that are not of fuel."""
    columns = [fuel_column(head, fuels) for head in heads]
    return [column for column in columns if column]


def companion_values(log: LogColumns, column: FuelColumn) -> Texts:
    """Return the fuel name or BDN number beside each figure. Files differ in the letter case of these heads."""
    # A form on board also asks about columns that the log does not have yet.
    any_head = next(iter(log))
    values = np.full(len(log[any_head]), "", object)
    companion = column.companion.lower()
    for head in log:
        if head.lower() == companion:
            values = np.where(values == "", np.asarray(log[head], object), values)
    return values


def is_waste(log: LogColumns, column: FuelColumn) -> Mask:
    """Mark the rows on which this column holds what an incinerator disposed of. Only its pilot fuel counts as fuel."""
    row_count = len(log[column.name])
    if column.user != "Incinerator" or column.batch_column:
        return np.zeros(row_count, bool)
    if not column.type_column:
        return np.full(row_count, bool(_WASTE.search(column.fuel)))
    return np.array([bool(_WASTE.search(name)) for name in companion_values(log, column).tolist()], bool)


def fuel_codes(names: pd.Series | np.ndarray, fuels: Fuels) -> Texts:
    """Return the code for each name, or "" for one that is not known."""
    positions, distinct = pd.factorize(names)
    return np.array([fuels.code(name) or "" for name in distinct], dtype=object)[positions]


def note_fuels(bunkers: pd.DataFrame, fuels: Fuels) -> Texts:
    """Return each note's fuel. Where a blend's components are on record, they count and not its name."""
    names, grades = bunkers["Fuel_Type"].tolist(), bunkers["Grade"].tolist()
    numbers, blends = bunkers["BDN_Number"].tolist(), bunkers["Used_By_BDN"].tolist()
    numbers_with_components, codes = set(blends), []
    for name, grade, number, blend in zip(names, grades, numbers, blends, strict=True):
        code = fuels.code(name, grade) or ""
        if named_blend(code) and blend:
            code = fuels.code(name) or ""  # A component may repeat its blend's grade.
        elif named_blend(code) and number in numbers_with_components:
            code = BLEND
        codes.append(code)
    return np.array(codes, object)


def batch_fuels(bunkers: pd.DataFrame, fuels: Fuels) -> dict[str, set[str]]:
    """Return the fuels under each BDN number. A component that repeats its blend's number is left out."""
    numbers, blends = bunkers["BDN_Number"].tolist(), bunkers["Used_By_BDN"].tolist()
    batches: dict[str, set[str]] = {}
    for number, blend, fuel in zip(numbers, blends, note_fuels(bunkers, fuels), strict=True):
        if number != blend:
            batches.setdefault(number, set()).add(fuel)
    return batches


def log_fuel(log: LogColumns, bunkers: pd.DataFrame, fuels: Fuels) -> Figures:
    """Return the log's fuel figures. Fuel that is given both by type and by delivery note is there once."""
    figures = all_fuel_figures(log, bunkers, fuels)
    return figures.take(~repeated_by_type(figures))


def repeated_by_type(figures: Figures) -> Mask:
    """Mark the figures by type whose tonnes the same row gives by delivery note too, for the same consumer or stock."""
    is_by_note = figures.batch != ""
    if not is_by_note.any():
        return is_by_note
    positions, codes = pd.factorize(figures.fuel)
    # The crew may call heavy what the note calls light.
    family = np.array([family_of(code) or code for code in codes], object)[positions]
    group = group_numbers(figures.event, figures.role, figures.user, family)
    by_note_t = totals(group, figures.tonnes * is_by_note, len(figures))[group]
    by_type_t = totals(group, figures.tonnes * ~is_by_note, len(figures))[group]
    is_same_amount = np.isclose(by_type_t, by_note_t, rtol=0.01, atol=_ROUNDING_T)
    return ~is_by_note & (by_note_t > 0) & (by_type_t > 0) & is_same_amount


def all_fuel_figures(log: LogColumns, bunkers: pd.DataFrame, fuels: Fuels) -> Figures:
    """Return one row for each fuel figure in a valid log. Sludge and garbage have the role "waste", and no fuel."""
    columns = fuel_columns(log, fuels)
    fuel_of_batch = {}
    if any(column.batch_column for column in columns):
        fuel_of_batch = {number: min(codes) for number, codes in batch_fuels(bunkers, fuels).items()}
    tonnes_by_column = {column: np.asarray(log[column.name], np.float64) for column in columns}
    no_text = np.zeros(0, object)
    tables = [Figures(np.zeros(0, np.intp), np.zeros(0), no_text, no_text, no_text, no_text, no_text)]
    for column in columns:
        tonnes = _counted_tonnes(column, tonnes_by_column)
        tables.append(_figures_of_column(log, column, tonnes, fuel_of_batch, fuels))
    return Figures.concatenate(tables)


def _counted_tonnes(column: FuelColumn, tonnes_by_column: dict[FuelColumn, Array]) -> Array:
    """Return the column's figures. That of a single engine counts only on a row with no total for its kind."""
    tonnes = tonnes_by_column[column]
    if column.one_engine:
        for other, total_t in tonnes_by_column.items():
            if other.user == column.user and not other.one_engine:
                tonnes = np.where(np.isnan(total_t), tonnes, np.nan)
    return tonnes


def _figures_of_column(
    log: LogColumns, column: FuelColumn, tonnes: Array, fuel_of_batch: dict[str, str], fuels: Fuels
) -> Figures:
    events = np.flatnonzero(~np.isnan(tonnes))

    def on_every_row(text: str) -> Texts:
        return np.array([text], object).repeat(len(events))

    batch, role = on_every_row(""), on_every_row(column.role)
    role[is_waste(log, column)[events]] = "waste"
    if column.type_column:
        codes = fuel_codes(companion_values(log, column)[events], fuels)
    elif column.batch_column:
        batch = companion_values(log, column)[events]
        codes = np.array([fuel_of_batch.get(number, "") for number in batch.tolist()], object)
    else:
        codes = on_every_row(fuels.code(column.fuel) or "")
    figures = Figures(events, tonnes[events], codes, batch, role, on_every_row(column.user), on_every_row(column.name))
    if column.role == "stock":
        return figures.take(codes != "")
    return figures
