"""The operations on columns that NumPy lacks."""

import numpy as np
import pandas as pd
import pytest

from mrv.arrays import (
    carried_forward,
    distinct_times,
    expand_ranges,
    last_marked,
    rolling_median,
    runs,
    sums_between,
    totals_if_given,
)


@pytest.mark.parametrize("size", [0, 1, 4, 60])
def test_rolling_medians_and_carried_values_are_those_of_pandas(size):
    random = np.random.default_rng(size)
    values = pd.Series(np.where(random.random(size) < 0.5, np.nan, random.normal(size=size)))
    expected_medians = values.rolling(5, min_periods=1, center=True).median()
    np.testing.assert_allclose(rolling_median(values.to_numpy(), 5), expected_medians)
    np.testing.assert_array_equal(carried_forward(values.to_numpy()), values.ffill())


@pytest.mark.parametrize("before_any", [-1, 0])
def test_the_last_marked_position_holds_until_the_next(before_any):
    marks = np.array([False, True, False, False, True])
    assert last_marked(marks, before_any).tolist() == [before_any, 1, 1, 1, 4]


@pytest.mark.parametrize(
    ("marks", "expected"), [([], []), ([0, 0], []), ([1], [(0, 0)]), ([1, 1, 0, 1, 0, 1], [(0, 1), (3, 3), (5, 5)])]
)
def test_a_run_is_given_by_its_first_and_last_position(marks, expected):
    assert runs(np.array(marks, bool)) == expected


def test_a_group_with_no_values_has_no_total_and_not_zero():
    np.testing.assert_array_equal(totals_if_given(np.array([0, 0, 2]), np.array([1.0, 2.0, 0.0]), 3), [3, np.nan, 0])


def test_an_empty_range_has_no_members():
    positions, members = expand_ranges(np.array([5, 9, 2]), np.array([2, 0, 3]))
    assert positions.tolist() == [0, 0, 2, 2, 2]
    assert members.tolist() == [5, 6, 2, 3, 4]


def test_a_span_takes_its_share_of_each_step_by_time():
    times = np.array(["2025-01-01", "2025-01-02", "2025-01-03"], "datetime64[s]")
    start, end = np.array([["2025-01-01T18:00"], ["2025-01-02T12:00"]], "datetime64[m]")
    assert sums_between(times, np.array([np.nan, 20.0, 40.0]), start, end).tolist() == [5 + 20]


@pytest.mark.parametrize("size", [0, 1, 60])
def test_distinct_times_are_the_union_of_the_columns(size):
    first, second = np.random.default_rng(size).integers(0, 50, (2, size)).astype("datetime64[s]")
    np.testing.assert_array_equal(distinct_times(first, second), np.union1d(first, second), strict=True)
