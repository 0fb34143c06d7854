"""Grouping NumPy columns gives what pandas would."""

import numpy as np
import pandas as pd
import pytest

from mrv.grouping import distinct_rows, group_numbers, last_rows, rows_of_groups

SIZES = [0, 1, 40, 25_000]


def columns_of(size):
    random = np.random.default_rng(size)
    return {
        "fuel": random.choice(np.array(["MGO", "HFO", "", "LNG"], object), size),
        "event": random.integers(-1, 30, size),
        "record": random.integers(0, 10**6, size),
        "estimate": random.random(size) < 0.5,
        "tonnes": random.choice([0.5, 20.0, np.nan], size),
        "time": np.datetime64("2025-01-01", "s") + random.integers(0, 9, size),
    }


@pytest.mark.parametrize("size", SIZES)
def test_groups_are_numbered_as_pandas_sorts_them(size):
    columns = columns_of(size)
    for names in (list(columns), list(columns)[::-1], ["fuel"], ["estimate", "event"]):
        expected = pd.DataFrame(columns).groupby(names, dropna=False).ngroup().tolist()
        assert group_numbers(*(columns[name] for name in names)).tolist() == expected


@pytest.mark.parametrize("size", SIZES)
def test_the_distinct_rows_are_those_that_pandas_keeps(size):
    columns = columns_of(size)
    expected = pd.DataFrame(columns).drop_duplicates(["fuel", "time"]).index.tolist()
    assert distinct_rows(columns["fuel"], columns["time"]).tolist() == expected


def test_more_groups_than_an_integer_holds_stay_apart():
    columns = np.random.default_rng(1).integers(0, 10_000, (8, 50))
    assert group_numbers(*columns).tolist() == np.unique(columns, axis=1, return_inverse=True)[1].ravel().tolist()


def test_groups_come_in_the_order_of_their_values_and_keep_the_order_of_their_rows():
    fuels = np.array(["MGO", "HFO", "MGO", "HFO", "LNG"], object)
    assert [rows.tolist() for rows in rows_of_groups(fuels)] == [[1, 3], [4], [0, 2]]
    assert last_rows(group_numbers(fuels)).tolist() == [3, 4, 2]
    assert rows_of_groups(fuels[:0]) == []
