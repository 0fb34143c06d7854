"""The log's many fuel columns as one long table."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from mrv.arrays import Mask, filled, totals
from mrv.frames import array_of, coded, frame, groups, names_of, where
from mrv.records.fuels import BLEND, Fuels
from mrv.records.log.columns import FuelColumn, fuel_column
from mrv.records.named_blends import named_blend

_ROUNDING_T = 0.051
_FAMILIES = {"HFO": "residual", "LFO": "residual", "MGO": "distillate", "MDO": "distillate"}
_WASTE = re.compile(r"sludge|waste|garbage|residue|slops?\b|rags", re.IGNORECASE)


def family_of(fuel: str) -> str:
    """Fuels of one family may share their tanks. It is empty for a fuel that shares them with no other."""
    blend = named_blend(fuel)
    return _FAMILIES.get(blend.fossil if blend else fuel, "")


def fuel_columns(heads: Iterable[str], fuels: Fuels) -> list[FuelColumn]:
    """Return what each of these heads of the log means, leaving out those that are not of fuel."""
    columns = [fuel_column(head, fuels) for head in heads]
    return [column for column in columns if column]


def companion_values(log: pd.DataFrame, column: FuelColumn) -> np.ndarray:
    """The fuel name or BDN number beside each figure. Files differ in the letter case of these heads."""
    values = filled(len(log), "")
    for name in names_of(log):
        if name.lower() == column.companion.lower():
            values = np.where(values == "", array_of(log, name, object), values)
    return values


def is_waste(log: pd.DataFrame, column: FuelColumn) -> Mask:
    """The rows on which this column holds what an incinerator disposed of. Only its pilot fuel counts as fuel."""
    if column.user != "Incinerator" or column.batch_column:
        return np.zeros(len(log), bool)
    names = companion_values(log, column) if column.type_column else filled(len(log), column.fuel)
    return np.array([bool(_WASTE.search(name)) for name in names.tolist()], bool)


def fuel_codes(names: pd.Series | np.ndarray, fuels: Fuels) -> np.ndarray:
    """The code for each name, or "" for one that is not known."""
    positions, distinct = pd.factorize(names)
    return np.array([fuels.code(name) or "" for name in distinct], dtype=object)[positions]


def note_fuels(bunkers: pd.DataFrame, fuels: Fuels) -> np.ndarray:
    """Where a blend's components are on record, they count and not its name."""
    columns = (array_of(bunkers, name) for name in ("Fuel_Type", "Grade", "BDN_Number", "Used_By_BDN"))
    with_components, codes = set(array_of(bunkers, "Used_By_BDN")), []
    for name, grade, number, used_by in zip(*columns, strict=True):
        code = fuels.code(name, grade) or ""
        if named_blend(code) and used_by:
            code = fuels.code(name) or ""  # a component may repeat its blend's grade
        elif named_blend(code) and number in with_components:
            code = BLEND
        codes.append(code)
    return np.array(codes, object)


def batch_fuels(bunkers: pd.DataFrame, fuels: Fuels) -> dict[str, set[str]]:
    """The fuels under each BDN number. A blend's components may repeat its number, and are left out then."""
    batches: dict[str, set[str]] = {}
    for number, blend, fuel in zip(
        array_of(bunkers, "BDN_Number"), array_of(bunkers, "Used_By_BDN"), note_fuels(bunkers, fuels), strict=True
    ):
        if number != blend:
            batches.setdefault(number, set()).add(fuel)
    return batches


def log_fuel(log: pd.DataFrame, bunkers: pd.DataFrame, fuels: Fuels) -> pd.DataFrame:
    """As `all_fuel_figures`, but fuel that is given both by type and by note is there once."""
    figures = all_fuel_figures(log, bunkers, fuels)
    return where(figures, ~repeated_by_type(figures))


def repeated_by_type(figures: pd.DataFrame) -> Mask:
    """The figures by type whose tonnes the same row gives by delivery note too, for the same consumer or stock."""
    tonnes, is_noted = array_of(figures, "tonnes"), array_of(figures, "batch") != ""
    if not is_noted.any():
        return is_noted
    fuel, codes = coded(array_of(figures, "fuel"))
    # The crew may call heavy what the note calls light.
    kind = np.array([family_of(code) or code for code in codes], object)[fuel]
    line = groups(*(array_of(figures, name) for name in ("event", "role", "user")), kind)
    noted_t, typed_t = (totals(line, tonnes * chosen, len(figures))[line] for chosen in (is_noted, ~is_noted))
    return ~is_noted & (noted_t > 0) & (typed_t > 0) & np.isclose(typed_t, noted_t, rtol=0.01, atol=_ROUNDING_T)


def all_fuel_figures(log: pd.DataFrame, bunkers: pd.DataFrame, fuels: Fuels) -> pd.DataFrame:
    """One row for each fuel figure in a valid log. `event` is the position of its row in `log`.

    Sludge and garbage have the role `waste`, and no fuel.
    """
    batches = {number: min(codes) for number, codes in batch_fuels(bunkers, fuels).items()}
    columns = fuel_columns(log.columns, fuels)
    figures = {column: array_of(log, column.name, np.float64) for column in columns}
    parts = []
    for column, tonnes in figures.items():
        given = ~np.isnan(tonnes)
        if column.one_engine:
            for total in columns:
                if total.user == column.user and not total.one_engine:
                    given &= np.isnan(figures[total])
        events = np.flatnonzero(given)
        batch = filled(len(events), "")
        if column.type_column:
            codes = fuel_codes(companion_values(log, column)[events], fuels)
        elif column.batch_column:
            batch = companion_values(log, column)[events]
            codes = np.array([batches.get(number, "") for number in batch.tolist()], object)
        else:
            codes = filled(len(events), fuels.code(column.fuel) or "")
        kept = codes != "" if column.role == "stock" else slice(None)
        role = filled(len(events), column.role)
        role[is_waste(log, column)[events]] = "waste"
        parts.append((events[kept], tonnes[events[kept]], codes[kept], batch[kept], role[kept]))
    none = (np.zeros(0, np.intp), np.zeros(0), *np.zeros((3, 0), object))
    names = ("event", "tonnes", "fuel", "batch", "role")
    joined = dict(zip(names, map(np.concatenate, zip(none, *parts, strict=True)), strict=True))
    own = np.repeat(np.arange(len(parts)), [len(part[0]) for part in parts])
    labels = {"user": [c.user for c in figures], "column": [c.name for c in figures]}
    return frame(joined | {name: np.array(texts, object)[own] for name, texts in labels.items()})
