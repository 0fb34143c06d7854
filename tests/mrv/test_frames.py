"""The short cuts give what pandas gives."""

import importlib.util

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from mrv import frames
from mrv.arrays import carried_forward, last_marked, rolling_median

SIZES = (0, 1, 40, 25_000)  # the last takes the ways for large tables


def columns_of(size):
    random = np.random.default_rng(size)
    return {
        "fuel": random.choice(np.array(["HFO", "", "MGO", "LNG"], object), size),
        "event": random.integers(-1, 5, size),
        "serial": random.choice([-(2**40), 7, 2**40], size),
        "tonnes": random.choice([np.nan, 0.5, -2.0], size),
        "time": random.choice(np.array(["2025-03-01T12:00", "NaT", "2024-12-31"], "datetime64[s]"), size),
        "estimate": random.random(size) < 0.5,
    }


def by_pandas(size):
    table = pd.DataFrame(columns_of(size), np.arange(size) * 2).astype({"fuel": object})
    return table.assign(kind=pd.Categorical(["log"] * size), name=pd.array(["a"] * size, "str"))


@pytest.mark.parametrize("size", SIZES)
def test_a_frame_is_the_one_that_pandas_makes(size):
    columns = columns_of(size) | {"method": "A", "count": 1.0}
    assert_frame_equal(frames.frame(columns), pd.DataFrame(columns).astype({"fuel": object, "method": object}))


def test_a_column_of_another_length_is_refused():
    with pytest.raises(ValueError, match=r"tonnes has the shape \(3,\), in a table of 2 rows"):
        frames.frame({"event": np.arange(2), "tonnes": np.zeros(3)})


@pytest.mark.parametrize("size", SIZES)
def test_widening_is_assigning(size):
    table, new = by_pandas(size), {"tonnes": np.ones(size), "plan": 0}
    assert_frame_equal(frames.widened(table, **new), table.assign(**new))


@pytest.mark.parametrize("size", SIZES[1:])
def test_changing_a_widened_table_leaves_the_first_as_it_was(size):
    table = by_pandas(size)
    wider = frames.widened(table, plan=0)
    wider.loc[0, ["event", "name", "fuel"]] = [99, "b", "H2"]
    wider.columns.name = wider.index.name = "named"
    assert_frame_equal(table, by_pandas(size))
    assert frames.widened(table, plan=0).columns.name is None


def test_a_column_is_read_as_it_now_is_and_cannot_be_written():
    table = frames.frame(columns_of(40))
    for name in table:
        np.testing.assert_array_equal(frames.array_of(table, name), table[name].to_numpy(), strict=True)
    table.loc[3, "event"] = 99
    assert frames.array_of(table, "event")[3] == 99
    with pytest.raises(ValueError, match="read-only"):
        frames.array_of(table, "event")[3] = 0


@pytest.fixture(params=["with pandas' short cut", "without it"])
def module(request, monkeypatch):
    if request.param != "without it":
        return frames
    with monkeypatch.context() as patch:
        patch.delattr(pd.DataFrame, "_get_column_array", raising=False)
        spec = importlib.util.find_spec("mrv.frames")
        spec.loader.exec_module(own := importlib.util.module_from_spec(spec))
    return own


def test_rows_have_the_cells_and_types_of_named_tuples(module):
    table = by_pandas(40)
    rows = module.rows_where(table, table.estimate)
    for row, wanted in zip(rows, table[table.estimate].itertuples(), strict=True):
        assert [repr(getattr(row, name)) for name in wanted._fields] == list(map(repr, wanted))
    assert not hasattr(rows[0], "Tank")


def test_columns_keep_their_types(module):
    assert_frame_equal(module.widened(by_pandas(40)), by_pandas(40))


@pytest.mark.parametrize("size", SIZES)
def test_groups_are_numbered_as_pandas_sorts_them(size):
    table = pd.DataFrame(columns := columns_of(size))
    for names in (list(columns), list(columns)[::-1], ["fuel"], ["estimate", "event"]):
        wanted = table.groupby(names, dropna=False).ngroup().tolist()
        assert frames.groups(*(columns[name] for name in names)).tolist() == wanted


@pytest.mark.parametrize("size", SIZES)
def test_the_first_of_each_are_the_rows_that_pandas_keeps(size):
    table = frames.frame(columns_of(size))
    wanted = table[table.estimate].drop_duplicates(["fuel", "time"]).index.tolist()
    assert frames.first_of_each(table, table.estimate, "fuel", "time").tolist() == wanted


def test_more_groups_than_an_integer_holds_stay_apart():
    columns = np.random.default_rng(1).integers(0, 10_000, (8, 50))
    assert frames.groups(*columns).tolist() == np.unique(columns, axis=1, return_inverse=True)[1].ravel().tolist()


@pytest.mark.parametrize("sort", [False, True])
@pytest.mark.parametrize("size", SIZES)
def test_text_is_coded_as_pandas_does(size, sort):
    texts = columns_of(size)["fuel"]
    (codes, distinct), wanted = frames.coded(texts, sort=sort), pd.factorize(texts, sort=sort)
    assert (codes.tolist(), distinct) == (wanted[0].tolist(), wanted[1].tolist())


@pytest.mark.parametrize("size", [0, 1, 4, 60])
def test_rolling_medians_and_carried_values_are_those_of_pandas(size):
    random = np.random.default_rng(size)
    values = pd.Series(np.where(random.random(size) < 0.5, np.nan, random.normal(size=size)))
    np.testing.assert_allclose(
        rolling_median(values.to_numpy(), 5), values.rolling(5, min_periods=1, center=True).median()
    )
    np.testing.assert_array_equal(carried_forward(values.to_numpy()), values.ffill())


@pytest.mark.parametrize("before_any", [-1, 0])
def test_the_last_marked_position_holds_until_the_next(before_any):
    marks = np.array([False, True, False, False, True])
    assert last_marked(marks, before_any).tolist() == [before_any, 1, 1, 1, 4]
