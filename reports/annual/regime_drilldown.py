"""From a regime's sum to its voyages and stays, their rows, and the readings. It needs no account of EU MRV."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from django.http import Http404

from mrv.ledger import Ledger
from mrv.regimes import Amounts, Regime
from mrv.regimes.eu_mrv.breakdown import is_of_leg
from mrv.regimes.registry import regimes
from mrv.report import Report
from reports.annual.drilldown import ENTRY_FACTS, Finder, Row, interval_places, plain_rows, trace_entry, voyage_ends

_LEG_COLUMNS = ("kind", "number", "origin", "destination", "start", "end", "amount")


def regime_named(key: str) -> Regime:
    if (regime := next((own for own in regimes() if own.key == key), None)) is None:
        raise Http404
    return regime


@dataclass(frozen=True)
class OpenSum:
    report: Report
    ledger: Ledger
    amounts: Amounts

    @classmethod
    def of(cls, report: Report, regime: str, key: str) -> "OpenSum":
        outcome = report.outcomes.get(regime)
        if outcome is None or key not in outcome.amounts():
            raise Http404
        return cls(report, outcome.ledger, outcome.amounts()[key])

    @cached_property
    def _rows(self) -> pd.DataFrame:
        values = pd.Series(self.amounts.values, self.amounts.rows)
        if self.amounts.is_of_entries:
            return self.ledger.entries.loc[values.index].assign(amount=values)
        return self.ledger.intervals.loc[values.index].assign(amount=values, interval=values.index)

    @cached_property
    def _intervals(self) -> pd.DataFrame:
        """Those of the period. A leg reaches no further, since its reader may not."""
        intervals = self.ledger.intervals
        within = self.report.period.holds(intervals.start.to_numpy())
        return intervals[within | intervals.index.isin(self._rows.interval)]

    @property
    def heading(self) -> Row:
        facts = {name: getattr(self.amounts, name) for name in ("name", "unit", "rule", "decimals")}
        return facts | {"total": float(self._rows.amount.sum())}

    def legs(self) -> list[Row]:
        """Those with a share in the sum, in order. A stay that is no port of call is a part of its voyage."""
        spans = self._intervals.groupby(_leg_of(self._intervals)).agg(start=("start", "min"), end=("end", "max"))
        legs = spans.join(self._rows.amount.groupby(_leg_of(self._rows)).sum(), how="inner")
        voyages, ports, code = self.ledger.voyages, self.ledger.stays.port.to_numpy(object), legs.index.to_numpy(int)
        # A negative code counts from the end, where the stays are.
        ends = {end: np.append(voyages[end].to_numpy(object), ports[::-1])[code] for end in ("origin", "destination")}
        legs = legs.assign(
            kind=np.where(code < 0, "stay", "voyage"), number=np.where(code < 0, -code, code + 1), **ends
        )
        return plain_rows(legs.sort_values(["start", "kind"], ascending=[True, False]), _LEG_COLUMNS)

    def leg(self, find: Finder, kind: str, number: int) -> Row:
        """The `leg`, and its `rows`: ledger `entry`s, or intervals with their `record` and their `entries`."""
        if (leg := next((leg for leg in self.legs() if (leg["kind"], leg["number"]) == (kind, number)), None)) is None:
            raise Http404
        own = self._rows[is_of_leg(self._rows, kind, number)]
        if self.amounts.is_of_entries:
            rows = plain_rows(own.assign(entry=own.index + 1), ("entry", *ENTRY_FACTS, "amount"))
        else:
            rows = self._with_records(find, own)
        ends = list(find(voyage_ends(self.ledger, kind, number)).values())
        return {"leg": leg, "total": leg["amount"], "rows": rows, "ends": ends, "stops": self._stops(kind, number)}

    def _with_records(self, find: Finder, intervals: pd.DataFrame) -> list[Row]:
        own = intervals.assign(place=interval_places(self.ledger, intervals))
        records, entries = find(own.place), self.ledger.entries[self.ledger.entries.interval.isin(own.index)]
        burnt: dict[int, list[Row]] = {}
        for entry in plain_rows(entries.assign(entry=entries.index + 1), ("interval", "entry", *ENTRY_FACTS)):
            burnt.setdefault(entry["interval"], []).append(entry)
        return [
            row | {"record": records.get(row["place"]), "entries": burnt.get(row["interval"], [])}
            for row in plain_rows(own, ("interval", "start", "end", "hours", "distance_nm", "place", "amount"))
        ]

    def _stops(self, kind: str, number: int) -> list[Row]:
        own = self._intervals[is_of_leg(self._intervals, kind, number)]
        by_stay = own[(own.voyage >= 0) & (own.stay >= 0)].groupby("stay")
        stays = (
            self.ledger.stays[["port"]]
            .assign(reason=self.ledger.stays.why)
            .join([by_stay.start.min(), by_stay.end.max()], how="inner")
        )
        return plain_rows(stays, stays.columns)

    def entry(self, find: Finder, number: int) -> Row:
        """A ledger row of the sum, with its `amount`; or with none, a row of one of the sum's intervals."""
        entries, is_own = self.ledger.entries, self.amounts.is_of_entries
        shown = self._rows.index if is_own else entries.index[entries.interval.isin(self._rows.index)]
        if not 0 < number <= len(entries) or number - 1 not in shown:
            raise Http404
        amount = float(self._rows.amount[number - 1]) if is_own else None
        return trace_entry(find, self.ledger, number) | {"amount": amount}


def _leg_of(rows: pd.DataFrame) -> np.ndarray:
    return np.where(rows.voyage >= 0, rows.voyage, -1 - rows.stay)
