"""Opening a figure of the report: the rows that add up to it, and their voyages and stays."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Self

import numpy as np

from mrv.arrays import Array, Indices, Mask, Texts, Times, totals
from mrv.grouping import first_rows, last_rows
from mrv.ledger.fuel_tables import Entries
from mrv.ledger.tables import Intervals
from mrv.regimes.common.account import (
    IN_PORT,
    OUTSIDE,
    VOYAGE_CATEGORIES,
    Account,
    AccountEntries,
    AccountIntervals,
    AccountStays,
    AccountVoyages,
)
from mrv.regimes.common.emissions import fuel_line_numbers
from mrv.tables import Table

_OF_INTERVALS = ("distance_nm", "sea_h", "ice_nm", "ice_h", "cargo_heating_t", "dynamic_positioning_t")


@dataclass(frozen=True)
class Selection:
    """Names one figure. An empty field selects everything in scope."""

    quantity: str = "co2_t"
    part: str = ""  # a category, or another part of the total
    side: str = ""  # of a ro-pax ship: passengers or freight
    method: str = ""
    fuel_line: str = ""  # the position in the report's `fuels`, from 1
    per: str = ""  # for a ratio, the quantity to divide by

    @classmethod
    def parse(cls, query: Mapping[str, str]) -> Self:
        return cls(**{field.name: query[field.name] for field in fields(cls) if query.get(field.name)})

    def as_query(self) -> dict[str, str]:
        return {name: value for name, value in asdict(self).items() if value}

    @property
    def is_of_entries(self) -> bool:
        return self.quantity not in _OF_INTERVALS and not self.quantity.startswith("work_")

    @property
    def divisor(self) -> "Selection":
        return Selection(self.per, self.part)


class NoSuchFigureError(LookupError):
    """The report has no such figure."""


@dataclass(frozen=True, eq=False)
class Contributions(Table):
    """The entries or the intervals that have a share in a figure."""

    row: Indices  # the position in the account's `entries`, or in its `intervals`
    voyage: Indices
    stay: Indices
    share: Array  # the part of the row that counts
    amount: Array


@dataclass(frozen=True, eq=False)
class Legs(Table):
    """Voyages, and stays in ports of call, each with its part in the period."""

    kind: Texts  # "voyage" or "stay"
    number: Indices  # from 1, as in addresses
    origin: Texts
    destination: Texts
    category: Texts
    start: Times
    end: Times
    hours: Array
    sea_h: Array
    voyage_nm: Array
    tonnes: Array
    co2_t: Array
    has_gap: Mask
    amount: Array  # the leg's share in a figure; NaN if no figure was named


def contributions(account: Account, selection: Selection) -> Contributions:
    """Return the rows that add up to a figure. Raise NoSuchFigureError if the selection names none."""
    rows: AccountEntries | AccountIntervals
    if selection.is_of_entries:
        rows = account.entries
        quantities = _quantities_of_entries(account)
    else:
        rows = account.intervals
        quantities = _quantities_of_intervals(account.intervals)
    if selection.quantity not in quantities:
        raise NoSuchFigureError
    is_shown = (rows.category == OUTSIDE) == (selection.part == OUTSIDE)
    share = is_shown * _share_of_part(account, rows, selection.part)
    if selection.is_of_entries:
        share = share * _share_of_fuel(account, selection, is_shown)
    elif selection.side or selection.method or selection.fuel_line:
        raise NoSuchFigureError
    amount = quantities[selection.quantity] * share
    every_row = Contributions(np.arange(len(rows)), rows.voyage, rows.stay, share, amount)
    return every_row.take((amount != 0) & ~np.isnan(amount))


def _quantities_of_entries(account: Account) -> dict[str, Array]:
    quantities = {"fuel_t": account.entries.tonnes}
    for column in account.gases:
        quantities[column] = account.entries.gas_t(column.removesuffix("_t"))
    return quantities


def _quantities_of_intervals(intervals: AccountIntervals) -> dict[str, Array]:
    quantities = {
        "distance_nm": intervals.voyage_nm,
        "sea_h": intervals.sea_h,
        "ice_nm": intervals.ice_nm,
        "ice_h": intervals.ice_h,
        "cargo_heating_t": intervals.cargo_heating_t,
        "dynamic_positioning_t": intervals.dynamic_positioning_t,
    }
    for measure, work in intervals.work.items():
        quantities[f"work_{measure}"] = work
    return quantities


def _share_of_part(account: Account, rows: AccountEntries | AccountIntervals, part: str) -> Array:
    if not part:
        return np.ones(len(rows))
    if part in (*VOYAGE_CATEGORIES, IN_PORT, OUTSIDE):
        return (rows.category == part).astype(float)
    if part == "laden":
        return rows.is_laden.astype(float)
    if part == "voyages_with_gaps":
        return np.isin(rows.voyage, account.voyages.number[account.voyages.has_gap]).astype(float)
    if part == "stays_with_gaps":
        return (np.isin(rows.stay, account.stays.number[account.stays.has_gap]) & (rows.voyage < 0)).astype(float)
    if part == "at_berth" and isinstance(rows, AccountEntries):
        return rows.berth_share
    if part == "estimate" and isinstance(rows, AccountEntries):
        return rows.estimate.astype(float)
    raise NoSuchFigureError


def _share_of_fuel(account: Account, selection: Selection, is_shown: Mask) -> Array:
    """Return each entry's share in the selection's side, method and fuel line."""
    entries = account.entries
    share = np.ones(len(entries))
    if selection.side:
        sides = {"passengers": entries.passenger_share, "freight": 1 - entries.passenger_share}
        if selection.side not in sides or not account.ledger.intervals.has_passenger_share:
            raise NoSuchFigureError
        share *= sides[selection.side]
    if selection.method:
        share *= entries.method == selection.method
    if selection.fuel_line:
        shown = entries.take(is_shown)
        line = fuel_line_numbers(shown, account.warming, shown.is_measured(account.warming)) + 1
        share[is_shown] *= line.astype(str) == selection.fuel_line
    return share


def by_leg(account: Account, rows: Contributions | None = None) -> Legs:
    """Return the period's voyages and ports of call in order. With `rows`, return those that have a share in them."""
    voyages, intervals = account.voyages, account.intervals
    calls = account.stays.take(account.stays.voyage < 0)
    voyage_legs = _legs("voyage", voyages, voyages.origin, voyages.destination, intervals)
    stay_legs = _legs("stay", calls, calls.port, calls.port, intervals)
    if rows is not None:
        voyage_legs = _with_amounts(voyage_legs, _leg_numbers(rows, "voyage"), rows.amount)
        stay_legs = _with_amounts(stay_legs, _leg_numbers(rows, "stay"), rows.amount)
    legs = Legs.concatenate([voyage_legs, stay_legs])
    return legs.take(np.argsort(legs.start, kind="stable"))


def _legs(
    kind: str, table: AccountVoyages | AccountStays, origin: Texts, destination: Texts, intervals: Intervals
) -> Legs:
    leg = _leg_numbers(intervals, kind)
    rows = np.flatnonzero(np.isin(leg, table.number))
    return Legs(
        kind=np.full(len(table), kind, object),
        number=table.number + 1,
        origin=origin,
        destination=destination,
        category=table.category,
        start=intervals.start[rows[first_rows(leg[rows])]],
        end=intervals.end[rows[last_rows(leg[rows])]],
        hours=table.hours,
        sea_h=table.sea_h,
        voyage_nm=table.voyage_nm,
        tonnes=table.tonnes,
        co2_t=table.co2_t,
        has_gap=table.has_gap,
        amount=np.full(len(table), np.nan),
    )


def _with_amounts(legs: Legs, leg_of_row: Indices, amount: Array) -> Legs:
    legs = legs.take(np.isin(legs.number - 1, leg_of_row))
    sums = totals(leg_of_row, amount, int(legs.number.max(initial=0)))
    return replace(legs, amount=sums[legs.number - 1])


def _leg_numbers(rows: Contributions | Entries | Intervals, kind: str) -> Indices:
    """Return each row's voyage, or its port of call, or -1. A stay that is no port of call is a part of its voyage."""
    if kind == "voyage":
        return rows.voyage
    return np.where(rows.voyage < 0, rows.stay, -1)


def is_of_leg(rows: Contributions | Entries | Intervals, kind: str, number: int) -> Mask:
    """Mark the rows of one voyage or port of call. `number` counts from 1."""
    leg = _leg_numbers(rows, kind)
    return (leg >= 0) & (leg == number - 1)
