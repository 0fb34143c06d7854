"""Figures that become ours only with something else from their row: a unit in the cell, hours or a density."""

from collections.abc import Callable, Collection

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask
from mrv.errors import quoted
from mrv.findings import catalogue
from mrv.measurement import density as petroleum
from mrv.records import units
from mrv.records.log.columns import is_amount
from mrv.records.notation.dates import WrittenDate
from mrv.records.notation.quantities import split_quantity
from mrv.records.parsing.mappings import ELAPSED, Column, mapping_key
from mrv.records.parsing.parsed_sheet import rows_named
from mrv.records.parsing.tidying.clocks import elapsed_hours
from mrv.records.parsing.tidying.draft import MappedColumn, SheetDraft, map_distinct
from mrv.records.parsing.tidying.figures import is_usable_number
from mrv.records.schema import Table

# A column that a mapping refers to is copied under one of these names, which `units.unit_of` knows.
_FACTOR_NAMES = {"hours": "hours_\0{}", "density": "\0{}_density", "temperature": "\0{}_temperature_c"}
_NO_SETTINGS = Column(column="")
_STATED_HOURS = "Time_Since_Previous_Report"
_DENSITIES_T_M3 = (0.3, 1.5)
_LONGEST_USUAL_STEP_H = 48


def add_factor_columns(
    draft: SheetDraft, as_saved: pd.DataFrame, table: Table, dates: dict[str, WrittenDate]
) -> list[str]:
    """Copy in the columns of hours, densities and temperatures that the mapping refers to, and return their names."""
    heads = {mapping_key(head): head for head in as_saved}
    added = []
    for name in list(draft.mapped):
        for kind, pattern in _FACTOR_NAMES.items():
            wanted = getattr(_settings(draft, name), kind)
            if kind == "hours" and wanted == ELAPSED and ELAPSED not in heads:
                if _STATED_HOURS not in draft.cells:
                    if draft.elapsed_h is None:
                        draft.elapsed_h = elapsed_hours(draft, table, dates)
                    continue
                wanted = _head_of_stated_hours(draft, as_saved)
            if not wanted:
                continue
            head = heads.get(mapping_key(wanted))
            if head is None:
                raise draft.mapping_error(draft.head(name), f"{kind} is {quoted(wanted)}, but no column has that head.")
            position = list(as_saved).index(head)
            factor = draft.factors[name, kind] = pattern.format(position)
            if factor not in added:
                added.append(factor)
                draft.put(factor, _with_merges_filled(draft, as_saved, position, kind).reindex(draft.cells.index))
                draft.mapped[factor] = MappedColumn(head, factor, _factor_unit(draft, head, factor))
    return added


def _settings(draft: SheetDraft, name: str) -> Column:
    return draft.settings_by_key.get(mapping_key(draft.head(name)), _NO_SETTINGS)


def _head_of_stated_hours(draft: SheetDraft, as_saved: pd.DataFrame) -> str:
    numbers = [number for number, name in draft.names_by_number.items() if name == _STATED_HOURS]
    return str(as_saved.columns[numbers[0] - 1]) if numbers else _STATED_HOURS


def _factor_unit(draft: SheetDraft, head: str, factor: str) -> str:
    ours = units.unit_of(factor)
    if ours == "t/m3":
        return ours  # Its size tells kg/m³ from t/m³.
    unit = draft.settings_by_key.get(mapping_key(head), _NO_SETTINGS).unit or units.in_words(head)[1]
    return unit if unit == ours or units.converts(unit, ours) else ""


def _with_merges_filled(draft: SheetDraft, as_saved: pd.DataFrame, position: int, kind: str) -> pd.Series:
    """Let a merged cell hold for each of its rows. Hours do so only where the rows are the parts of one report."""
    column = as_saved.iloc[:, position].copy()
    if kind != "hours" or not {"Fuel_Type", "Consumer"}.isdisjoint(draft.cells):
        for merge in draft.parsed.sheet.merges:
            if merge.first_column == position + 1 and merge.first_row in column.index:
                column.loc[merge.first_row : merge.last_row] = column.loc[merge.first_row]
    return column


def take_units_from_cells(
    draft: SheetDraft, names: Collection[str], unit_of: Callable[[str], str] = units.unit_of
) -> None:
    """Leave only the number in cells such as "1073 cm" and "(0.5)", and remember each one's unit."""
    for name in names:
        ours = unit_of(draft.target(name))
        numbers, units_by_text, unfit = {}, {}, {}
        for text in draft.distinct(name):
            if text[-1].isdigit() and not text[-2:-1].isalpha() and ours != "h":
                continue  # Most cells are such, and there may be a million.
            number, unit = split_quantity(text)
            if number == text or (unit and ours in ("", "pct")):
                continue
            if unit in ("", ours) or units.converts(unit, ours):
                numbers[text], units_by_text[text] = number, unit
            else:
                unfit[text] = unit
        for unit in set(unfit.values()):
            is_unfit = draft.cells[name].isin([text for text in unfit if unfit[text] == unit])
            draft.refuse(name, is_unfit, f"is in {unit}, which cannot become {ours}. Correct the unit.")
        if any(units_by_text.values()):
            draft.cell_units[name] = draft.cells[name].map(units_by_text).fillna("")
        if negative := [text for text in numbers if numbers[text][0] == "-" and text[0] != "-"]:
            draft.parsed.note(f"{draft.head(name)} has cells such as {negative[0]}, which are read as negative.", name)
            _refuse_fuel_as_deduction(draft, name, negative)
        draft.replace(name, numbers)


def _refuse_fuel_as_deduction(draft: SheetDraft, name: str, negative: list[str]) -> None:
    """Refuse fuel burnt that is mostly in brackets. A stock account shows it so, and it is no correction then."""
    if "Consumption" not in draft.target(name) or _settings(draft, name).sign:
        return
    figures = draft.cells[name][draft.cells[name].str.contains("[1-9]")]
    if figures.isin(negative).sum() * 2 > len(figures):
        cause = 'is negative, as most of this column is. If that is fuel burnt, set sign = "reversed" in a mapping.'
        draft.refuse_column(name, negative[0], cause)


def depends_on_its_row(draft: SheetDraft, name: str) -> bool:
    """Say whether one factor for the whole column is not enough to convert it."""
    settings = _settings(draft, name)
    has_settings = settings.hours or settings.density or settings.temperature or settings.sign
    return bool(has_settings) or name in draft.cell_units or settings.unit in units.RATES


def convert_rows(draft: SheetDraft, name: str, ours: str) -> None:
    """Convert a column row by row. The columns that it refers to must have been converted."""
    settings, values = _settings(draft, name), _numbers(draft, name)
    row_units = _row_units(draft, name, ours, values)
    if settings.hours and not set(row_units) & set(units.RATES) and name not in draft.cell_units:
        raise draft.mapping_error(draft.head(name), 'hours are only for a rate. Give a unit such as "t/day".')
    converted = values.copy()
    for unit in dict.fromkeys(row_units[~np.isnan(values)]):
        rows = row_units == unit
        is_needed = rows & (np.nan_to_num(values) != 0)
        amount_unit, period_h = units.split_rate(unit) if ours == "t" else (unit, 0)
        is_volume = ours == "t" and amount_unit in units.VOLUMES
        try:
            zero, factor = units.scale(amount_unit, "m3" if is_volume else ours) if unit else (0, 1)
        except ValueError as error:
            raise draft.mapping_error(draft.head(name), str(error)) from None
        amounts = (values - float(zero)) * float(factor)
        if is_volume and is_needed.any():
            amounts *= np.where(is_needed, _tonnes_per_m3(draft, name, unit, is_needed), 0)
        if period_h and is_needed.any():
            amounts *= np.where(is_needed, _hours(draft, name, unit, is_needed), 0) / period_h
        converted[rows] = amounts[rows]
    if settings.sign:
        converted = -converted
    texts = map_distinct(pd.Series(np.nan_to_num(converted) + 0.0), "{:.12g}".format)
    # A row that has been refused keeps its cell.
    draft.put(name, np.where(np.isnan(converted), draft.cells[name], texts))


def drop_factor_columns(draft: SheetDraft) -> None:
    for factor in set(draft.factors.values()):
        del draft.cells[factor], draft.mapped[factor]
    draft.factors, draft.cell_units = {}, {}


def _numbers(draft: SheetDraft, name: str) -> Array:
    return map_distinct(draft.cells[name], lambda text: float(text) if is_usable_number(text) else np.nan, np.float64)


def _row_units(draft: SheetDraft, name: str, ours: str, values: Array) -> np.ndarray:
    """Give each row the unit in its cell, or else the column's. Refuse a bare figure that may be in several."""
    head = draft.head(name)
    in_head = units.in_words(head)[1] or units.unit_named(head.rpartition("_")[2] if "_" in head else "")
    stated = draft.mapped_unit(name) or (in_head if in_head == ours or units.converts(in_head, ours) else "")
    if name not in draft.cell_units:
        return np.full(len(values), stated or ours, object)
    in_cells = draft.cell_units[name].reindex(draft.cells.index, fill_value="").to_numpy(object)
    others = sorted(set(in_cells) - {"", ours})
    if others:
        draft.parsed.note(f"{head} has cells in {' and '.join(others)}, which are converted.", f"units in {name}")
    if others and not stated and others != ["min"]:
        cause = f"has no unit, and other cells here are in {others[0]}. Write its unit, or give the column's unit"
        draft.refuse(name, (in_cells == "") & (np.nan_to_num(values) != 0), f"{cause} in a mapping.")
    return np.where(in_cells == "", stated or ours, in_cells)


def _refuse_without(draft: SheetDraft, name: str, kind: str, is_lacking: Mask, need: str) -> None:
    factor = draft.factors[name, kind]
    cause = f"{draft.head(name)} needs {need} in this row."
    draft.refuse(factor, is_lacking & (draft.cells[factor] == "").to_numpy(), cause)
    draft.refuse(factor, is_lacking & (draft.cells[factor] != "").to_numpy(), f"cannot be used. {cause}")


def _hours(draft: SheetDraft, name: str, unit: str, is_needed: Mask) -> Array:
    head = draft.head(name)
    if not is_amount(draft.target(name)) and "Consumption" not in draft.target(name):
        raise draft.mapping_error(head, f"{unit} is a rate, which only fuel burnt can be.")
    if (name, "hours") in draft.factors:
        hours = _numbers(draft, draft.factors[name, "hours"])
        _refuse_without(draft, name, "hours", is_needed & ~(hours >= 0), "its hours")
        source = quoted(draft.head(draft.factors[name, "hours"]))
    elif _settings(draft, name).hours and draft.elapsed_h is not None:
        hours = draft.elapsed_h.reindex(draft.cells.index).to_numpy(np.float64)
        cause = (
            "is a rate, and the times do not show its hours. Add a column of hours, or set first_row_h for a first row."
        )
        draft.refuse(name, is_needed & np.isnan(hours), cause)
        if long_rows := draft.cells.index[is_needed & (hours > _LONGEST_USUAL_STEP_H)].tolist():
            message = f"The rate in {head} is taken to hold for over two days in {rows_named(long_rows)}."
            draft.parsed.note(f"{message} Check that no row is missing.", name, catalogue.READING_ASSUMED, warns=True)
        source = "the time since the row before"
    else:
        cause = (
            f"{unit} is a rate, which becomes tonnes only with its hours. Set hours to the head of a column of hours, "
            f'or to "{ELAPSED}" for the time since the row before. If each figure is all that was burnt in its row, '
            f'set unit = "{units.split_rate(unit)[0]}".'
        )
        raise draft.mapping_error(head, cause)
    draft.parsed.note(f"{head} is in {unit}, and is multiplied by {source}.", f"hours of {name}")
    return hours


def _tonnes_per_m3(draft: SheetDraft, name: str, unit: str, is_needed: Mask) -> Array:
    head, constant = draft.head(name), _settings(draft, name).density_t_m3
    density = np.full(len(is_needed), constant or np.nan)
    if (name, "density") in draft.factors:
        factor = draft.factors[name, "density"]
        written = _numbers(draft, factor)
        written = np.where(written > 100, written / 1000, written)
        density = np.where(draft.cells[factor] == "", density, written)
        is_usable = (density >= _DENSITIES_T_M3[0]) & (density <= _DENSITIES_T_M3[1])
        _refuse_without(draft, name, "density", is_needed & ~is_usable, "a density in t/m³ or kg/m³")
        density = np.where(is_usable, density, np.nan)
    elif constant is None:
        cause = f"{unit} becomes tonnes only with density_t_m3, or with density set to the head of a column."
        raise draft.mapping_error(head, cause)
    if (name, "temperature") not in draft.factors:
        message = f"{head} is multiplied by its density, with no correction for temperature."
        draft.parsed.note(message, f"density of {name}")
        return density
    density_kg_m3, temperature_c = density * 1000, _numbers(draft, draft.factors[name, "temperature"])
    cause = "has a density outside ASTM Table 54B, which is for oils. Take temperature out of the mapping."
    draft.refuse(name, is_needed & petroleum.density_outside_table(density_kg_m3), cause)
    is_usable = temperature_c >= petroleum.LOWEST_TEMPERATURE_C
    is_usable &= temperature_c <= petroleum.highest_temperature_c(density_kg_m3)
    _refuse_without(draft, name, "temperature", is_needed & ~is_usable, "a temperature within ASTM Table 54B")
    message = f"{head} is brought to 15 °C by ASTM Table 54B, and multiplied by its density at 15 °C."
    draft.parsed.note(message, f"density of {name}")
    return density * petroleum.volume_correction(density_kg_m3, np.where(is_usable, temperature_c, np.nan))
