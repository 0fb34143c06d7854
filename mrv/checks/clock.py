"""Compares the hours that each row states with the clock. Each function marks or measures the log's events."""

import numpy as np

from mrv.arrays import Array, Mask
from mrv.checks.dates import is_disturbed_by_dates
from mrv.checks.review import Review, cached_per_review
from mrv.checks.rows import after

CLOCK_CHANGE_H = 1.0
_ROWS_TO_KNOW_A_LOG = 20
_DAILY_SHARE = 0.9  # A log is daily if this share of its intervals is no longer than a day.
_SHORTEST_DAY_H = 23


@cached_per_review
def excess_h(review: Review) -> Array:
    """Return the stated hours minus the clock's. This is 0 where they agree, or where a mistyped date is the cause."""
    difference_h = review.events.stated_h - review.hours
    differs = (np.abs(difference_h) > review.thresholds.clock_h) & ~is_disturbed_by_dates(review)
    return np.where(differs, difference_h, 0.0)


@cached_per_review
def is_mistimed(review: Review) -> Mask:
    """Mark the rows whose wrong time takes from one interval just what it gives to the next."""
    this_h = excess_h(review)
    next_h = after(this_h)
    return (this_h != 0) & (next_h != 0) & (np.abs(this_h + next_h) <= review.thresholds.clock_h)


def is_next_to_wrong_time(review: Review) -> Mask:
    """Mark the events whose interval begins or ends at a mistimed row."""
    return is_mistimed(review) | np.roll(is_mistimed(review), 1)


@cached_per_review
def is_after_gap(review: Review) -> Mask:
    """Mark the rows that come too long after the row before."""
    hours, thresholds = review.hours, review.thresholds
    is_uncovered = excess_h(review) < -CLOCK_CHANGE_H
    if len(hours) > _ROWS_TO_KNOW_A_LOG and np.mean(hours[1:] <= thresholds.daily_interval_h) >= _DAILY_SHARE:
        is_uncovered |= np.isnan(review.events.stated_h)
    is_late = (hours > thresholds.longest_interval_h) | ((hours > thresholds.daily_interval_h) & is_uncovered)
    return is_late & ~is_next_to_wrong_time(review) & ~is_disturbed_by_dates(review)


@cached_per_review
def has_doubtful_hours(review: Review) -> Mask:
    """Mark the events whose figures may not cover the time since the row before. Other checks skip them."""
    is_unstated_gap = is_after_gap(review) & np.isnan(review.events.stated_h)
    # Rows with only a date share their day evenly, which says nothing of each row's hours.
    shares_its_day = review.events.is_time_assumed & (review.hours < _SHORTEST_DAY_H)
    return (excess_h(review) != 0) | is_unstated_gap | shares_its_day | is_disturbed_by_dates(review)
