"""Opening a figure of the report: the rows that add up to it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields

import numpy as np
import pandas as pd

from mrv.ledger import cargo_measures
from mrv.regimes.eu_mrv import scope
from mrv.regimes.eu_mrv.account import Account, in_scope
from mrv.regimes.eu_mrv.figures import by_fuel_line

_OF_INTERVALS = {
    "distance_nm": "voyage_nm",
    "sea_h": "sea_h",
    "ice_nm": "ice_nm",
    "ice_h": "ice_h",
    "cargo_heating_t": "cargo_heating_t",
    "dynamic_positioning_t": "dynamic_positioning_t",
}
_CATEGORIES = (*scope.VOYAGE_CATEGORIES, scope.IN_PORT)
_PARTS_OF_ANY = (*_CATEGORIES, scope.OUTSIDE, "laden", "voyages_with_gaps", "stays_with_gaps")
_PARTS_OF_ENTRIES = (*_PARTS_OF_ANY, "at_berth", "estimate")


@dataclass(frozen=True)
class Selection:
    """Which figure. An empty field selects everything in scope."""

    quantity: str = "co2_t"
    part: str = ""  # a category, or another part of the total
    side: str = ""  # of a ro-pax ship: passengers or freight
    method: str = ""
    fuel_line: str = ""  # the position in the report's `fuels`, from 1
    per: str = ""  # for a ratio, the quantity to divide by

    @classmethod
    def parse(cls, query: Mapping[str, str]) -> "Selection":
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


def contributions(account: Account, selection: Selection) -> pd.DataFrame:
    """The entries or intervals that have a share in the figure, with that share as `amount`."""
    if selection.is_of_entries:
        columns, parts = {"fuel_t": "tonnes", **{gas: gas for gas in account.gases}}, _PARTS_OF_ENTRIES
    else:
        work = {f"work_{measure}": f"work_{measure}" for measure in cargo_measures(account.intervals)}
        columns, parts = _OF_INTERVALS | work, _PARTS_OF_ANY  # type: ignore[assignment]
    if selection.quantity not in columns or selection.part not in ("", *parts):
        raise NoSuchFigureError
    rows = account.entries if selection.is_of_entries else account.intervals
    rows = rows if selection.part == scope.OUTSIDE else in_scope(rows)
    share = _part(account, rows, selection.part) * _of_fuel(account, rows, selection)
    amount = rows[columns[selection.quantity]] * share
    return rows.assign(amount=amount, share=share)[(share != 0) & (amount.fillna(0) != 0)]


def _part(account: Account, rows: pd.DataFrame, part: str) -> np.ndarray:
    if part in (*_CATEGORIES, scope.OUTSIDE):
        return (rows.category == part).to_numpy(float)
    if part == "voyages_with_gaps":
        return rows.voyage.isin(account.voyages.index[account.voyages.has_gap]).to_numpy(float)
    if part == "stays_with_gaps":
        return (rows.stay.isin(account.stays.index[account.stays.has_gap]) & (rows.voyage < 0)).to_numpy(float)
    return rows["berth_share" if part == "at_berth" else part].to_numpy(float) if part else np.ones(len(rows))


def _of_fuel(account: Account, rows: pd.DataFrame, selection: Selection) -> np.ndarray:
    share = np.ones(len(rows))
    if (selection.side or selection.method or selection.fuel_line) and not selection.is_of_entries:
        raise NoSuchFigureError
    if selection.side:
        if "passenger_share" not in rows or selection.side not in ("passengers", "freight"):
            raise NoSuchFigureError
        share = (rows.passenger_share if selection.side == "passengers" else 1 - rows.passenger_share).to_numpy()
    if selection.method:
        share = share * (rows.method == selection.method).to_numpy()
    if selection.fuel_line:
        share = share * ((by_fuel_line(rows, account).ngroup() + 1).astype(str) == selection.fuel_line).to_numpy()
    return share


def by_leg(account: Account, rows: pd.DataFrame | None = None) -> pd.DataFrame:
    """The period's voyages and its stays in ports of call, in order. With `rows`, those that have a share in them."""
    voyages, stays = account.voyages, account.stays[account.stays.voyage < 0]
    stays = stays.assign(origin=stays.port, destination=stays.port)
    legs = []
    for kind, table in (("voyage", voyages), ("stay", stays)):
        own = account.intervals[account.intervals.voyage < 0] if kind == "stay" else account.intervals
        spans = own.groupby(kind).agg({"start": "min", "end": "max"}).reindex(table.index)
        table = table.assign(kind=kind, number=table.index + 1, start=spans.start, end=spans.end)
        if rows is not None:
            sums = (rows[rows.voyage < 0] if kind == "stay" else rows).groupby(kind).amount.sum()
            table = table.join(sums, how="inner")
        legs.append(table)
    return pd.concat([table for table in legs if len(table)] or legs[:1]).sort_values(
        "start", kind="stable", ignore_index=True
    )


def of_leg(rows: pd.DataFrame, kind: str, number: int) -> pd.DataFrame:
    """A stay that is no port of call is a part of its voyage."""
    return rows[(rows[kind] == number - 1) & ((rows.voyage < 0) | (kind == "voyage"))]
