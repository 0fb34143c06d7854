"""Short cuts past pandas' fixed costs, which on a ship's small tables outweigh the arithmetic."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.internals import create_dataframe_from_blocks

from mrv.arrays import Indices

_MOST_GROUPS = 2**62  # that one integer can tell apart
_SMALL_ROWS = 20_000  # beyond these, copying the cells costs more than pandas' own ways


def _by_series(table: pd.DataFrame, place: int) -> Any:
    values = table.iloc[:, place].array
    return values.to_numpy() if type(values) is pd.arrays.NumpyExtensionArray else values


# A tenth of the cost of a Series. It is not public, so we must also be able to do without it.
_stored = getattr(pd.DataFrame, "_get_column_array", _by_series)


def array_of(table: pd.DataFrame, name: str, dtype: Any = None) -> Any:
    """`table[name].to_numpy(dtype)`, which may not be written to."""
    values = np.asarray(_stored(table, table.columns.get_loc(name)), dtype).view()
    values.setflags(write=False)
    return values


def names_of(table: pd.DataFrame) -> list[str]:
    return np.asarray(table.columns.array).tolist()


def arrays_of(table: pd.DataFrame) -> dict[str, Any]:
    """Every column, only to be read. Those of pandas' own types, such as categories, stay so."""
    stored = {name: _stored(table, place) for place, name in enumerate(names_of(table))}
    return {name: np.asarray(own) if isinstance(own.dtype, np.dtype) else own for name, own in stored.items()}


def frame(columns: Mapping[str, Any], index: Any = None) -> pd.DataFrame:
    """From arrays, and single values for whole columns.

    Text stays as plain objects: pandas' own string type checks every cell again at each step.
    """
    if index is None:
        index = pd.RangeIndex(next(len(own) for own in columns.values() if not np.isscalar(own)))
    size = len(index)
    arrays = [own if type(own) is np.ndarray else _array(own, size) for own in columns.values()]
    blocks, alike = [], dict[Any, list[int]]()
    for place, (name, own) in enumerate(zip(columns, arrays, strict=True)):
        if own.shape != (size,):
            raise ValueError(f"The column {name} has the shape {own.shape}, in a table of {size} rows.")
        if not isinstance(own, np.ndarray):
            blocks.append((own.copy(), np.array([place])))
        elif size > _SMALL_ROWS:
            blocks.append((np.asarray(own, _kept_as(own))[None], np.array([place])))
        else:
            alike.setdefault(_kept_as(own), []).append(place)
    # Columns of one type lie together, which makes taking rows much quicker.
    blocks += [(np.array([arrays[at] for at in places], dtype), np.array(places)) for dtype, places in alike.items()]
    index = index if isinstance(index, pd.Index) else pd.Index(index)
    return create_dataframe_from_blocks(blocks, index.view(), _heads(tuple(columns)).view())


def _array(values: Any, size: int) -> Any:
    if isinstance(values, str):
        return np.array([values], object).repeat(size)
    if np.isscalar(values):
        return np.full(size, values)
    if isinstance(values, pd.Series):
        return values.array if isinstance(values.dtype, pd.CategoricalDtype) else values.to_numpy()
    return values if isinstance(values, pd.api.extensions.ExtensionArray) else np.asarray(values)


def _kept_as(values: np.ndarray) -> np.dtype:
    return np.dtype(object) if values.dtype.kind == "U" else values.dtype


@lru_cache(maxsize=256)
def _heads(names: tuple[str, ...]) -> pd.Index:
    heads = pd.Index(names, dtype="str")
    _ = "" in heads  # builds its table of names now, before threads share it
    return heads


def widened(table: pd.DataFrame, **columns: Any) -> pd.DataFrame:
    """As `assign`, for columns that are in the table's order."""
    if len(table) > _SMALL_ROWS:
        return table.assign(**frame(columns, table.index))
    return frame(arrays_of(table) | columns, table.index)


def joined(tables: Sequence[pd.DataFrame], names: Iterable[str]) -> dict[str, Any]:
    """These columns of the tables, end to end."""
    return {name: np.concatenate([array_of(table, name) for table in tables]) for name in names}


def where(table: pd.DataFrame, mask: Any) -> pd.DataFrame:
    """`table[mask]`, for a mask in the table's order."""
    at = np.flatnonzero(mask)
    return table if len(at) == len(table) else table.take(at)


class Row:
    """One row of a table, with the cells that `itertuples` would give. Only those that are asked for are read."""

    def __init__(self, table: pd.DataFrame, position: int | np.integer[Any]) -> None:
        self._table, self._position = table, position

    def __getitem__(self, name: str) -> Any:
        cell = _stored(self._table, self._table.columns.get_loc(name))[self._position]
        return cell.item() if isinstance(cell, np.generic) else cell

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or (name != "Index" and name not in self._table.columns):
            raise AttributeError(name)
        cell = int(self._table.index[self._position]) if name == "Index" else self[name]
        setattr(self, name, cell)
        return cell


def rows_where(table: pd.DataFrame, mask: Any) -> list[Row]:
    return [Row(table, position) for position in np.flatnonzero(mask).tolist()]


def among(values: np.ndarray, wanted: Iterable[str]) -> Any:
    """`isin`, for a few words."""
    found = np.zeros(len(values), bool)
    for word in wanted:
        found |= values == word
    return found


def coded(texts: Any, *, sort: bool = False) -> tuple[Indices, list[Any]]:
    """As `pd.factorize`, for text with no missing value."""
    if len(texts) > _SMALL_ROWS:
        codes, found = pd.factorize(texts, sort=sort)
        return codes, list(found)
    cells = texts.tolist()
    distinct = sorted(set(cells)) if sort else list(dict.fromkeys(cells))
    if len(distinct) < 2:
        return np.zeros(len(cells), np.intp), distinct
    numbers = {text: number for number, text in enumerate(distinct)}
    return np.fromiter(map(numbers.__getitem__, cells), np.intp, len(cells)), distinct


def groups(*columns: Any) -> np.ndarray:
    """A number for each row, the same for rows that are alike, which rises as they would be sorted."""
    numbers, size = np.zeros(len(columns[0]), np.int64), 1
    for column in columns if len(numbers) else ():
        codes, count = _ranks(np.asarray(column))
        if count > 1:
            if (size := size * count) > _MOST_GROUPS:
                numbers = np.unique(numbers, return_inverse=True)[1]
                size = len(numbers) * count
            numbers = numbers * count + codes
    if size > _SMALL_ROWS:
        return np.unique(numbers, return_inverse=True)[1]
    return (np.bincount(numbers, minlength=1) > 0).cumsum()[numbers] - 1


def _ranks(values: np.ndarray) -> tuple[Any, int]:
    """Numbers from 0 that rise with the values, and one that is above them all."""
    if values.dtype == object:
        codes, texts = coded(values, sort=True)
        return codes, len(texts)
    if values.dtype.kind in "bi" and (span := int(values.max()) - (lowest := int(values.min()))) < _SMALL_ROWS:
        return values.astype(np.int64) - lowest, span + 1
    distinct, codes = np.unique(values, return_inverse=True)
    return codes, len(distinct)


def firsts(numbers: np.ndarray) -> np.ndarray:
    """The position of each group's first row."""
    return np.unique(numbers, return_index=True)[1]


def first_of_each(table: pd.DataFrame, mask: Any, *names: str) -> Indices:
    """The positions of the rows that `table[mask].drop_duplicates(names)` keeps."""
    rows = np.flatnonzero(mask)
    return rows[np.sort(firsts(groups(*(array_of(table, name)[rows] for name in names))))]


def as_dicts(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Each row, as Python's own values."""
    columns = {name: np.asarray(values).tolist() for name, values in arrays_of(table).items()}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
