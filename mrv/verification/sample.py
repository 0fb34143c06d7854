"""A sample of voyages that anyone can draw again, weighted by risk and size."""

import hashlib
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import pandas as pd

from mrv.ledger.tracing import cited_rows
from mrv.regimes.eu_mrv.account import Account, in_scope
from mrv.report import Report
from mrv.times import moment, stamp

# What each adds to a voyage's risk, which is 1 with none of them.
_IMPLAUSIBLE = "fuel that does not fit its distance or time"
RISKS = {
    _IMPLAUSIBLE: 3.0,
    "unexplained finding": 3.0,
    "data gap": 3.0,
    "explained finding": 1.0,
    "corrected record": 1.0,
    "stop that is no port of call": 1.0,
    "crosses the period's edge": 1.0,
}
_LEAST_SIZE, _FLOOR = 5, 0.25  # of the mean voyage, so that a small one has a chance too
_PLAUSIBLE_FACTOR = 3.0  # Speed, draught and weather move a voyage's fuel by less than this.


@dataclass(frozen=True)
class Drawn:
    key: str  # the same in every revision, while the voyage keeps its ports and its start
    number: int
    origin: str
    destination: str
    start: datetime
    end: datetime
    co2_t: float
    risks: tuple[str, ...]
    weight: float
    is_certain: bool  # it is in the sample whatever the seed


def usual_size(voyages: int, certain: int = 0) -> int:
    """The voyages that are certain to be drawn come on top of those drawn by chance."""
    return min(voyages, certain + max(_LEAST_SIZE, math.ceil(math.sqrt(voyages))))


def draw_voyages(report: Report, seed: str, corrected: Collection[tuple[str, int]] = ()) -> list[Drawn]:
    """All voyages in scope, in the order drawn: the first n are the sample of size n.

    The voyages whose fuel is least plausible come first. Each other one gets a number u in (0, 1) from the seed and
    its key, and they are sorted by −ln(u) / weight. That draws in proportion to the weights, without replacement.
    `corrected` has the file and row of each corrected record.
    """
    if (account := report.account) is None:
        return []
    voyages, drawn = in_scope(account.voyages), []
    sizes, misfit_t = _sizes(voyages), _misfit_t(voyages)
    certain = misfit_t[misfit_t > 0].nlargest(usual_size(len(voyages))).index
    for voyage in voyages.itertuples():
        risks = tuple(_risks(report, account, voyage, corrected))
        if misfit_t[voyage.Index] > 0:
            risks = (_IMPLAUSIBLE, *risks)
        weight = (float(sizes[voyage.Index]) + _FLOOR) * (1 + sum(RISKS[risk] for risk in risks))
        ends = voyage.origin, voyage.destination, moment(voyage.start), moment(voyage.end)
        key = f"{voyage.origin} {voyage.destination} {stamp(voyage.start)}"
        drawn.append(Drawn(key, voyage.Index + 1, *ends, voyage.co2_t, risks, weight, voyage.Index in certain))
    return sorted(drawn, key=lambda own: (not own.is_certain, -math.log(_chance(seed, own.key)) / own.weight))


def _sizes(voyages: pd.DataFrame) -> pd.Series:
    """Against the mean voyage. Distance and time count too, or understated CO₂ would hide a voyage from the sample."""
    measures = voyages[["co2_t", "voyage_nm", "sea_h"]].abs()
    return (measures / measures.mean()).max(axis="columns").fillna(0.0)


def _misfit_t(voyages: pd.DataFrame) -> pd.Series:
    """How far each voyage's fuel is below or above all that the ship's median rates make plausible."""
    sailed = voyages[(voyages.voyage_nm > 0) & (voyages.sea_h > 0) & (voyages.tonnes > 0)]
    if sailed.empty:
        return (-voyages.tonnes).clip(lower=0.0)
    least_t = voyages.voyage_nm * (sailed.tonnes / sailed.voyage_nm).median() / _PLAUSIBLE_FACTOR
    most_t = voyages.hours * (sailed.tonnes / sailed.sea_h).median() * _PLAUSIBLE_FACTOR
    return (least_t - voyages.tonnes).clip(lower=0.0) + (voyages.tonnes - most_t).clip(lower=0.0)


def _chance(seed: str, key: str) -> float:
    return (int(hashlib.sha256(f"{seed} {key}".encode()).hexdigest()[:12], 16) + 0.5) / 16**12


def intervals_of(account: Account, number: int) -> pd.DataFrame:
    return account.intervals[account.intervals.voyage == number - 1]


def _risks(report: Report, account: Account, voyage: Any, corrected: Collection[tuple[str, int]]) -> Iterator[str]:
    start, end = moment(voyage.start), moment(voyage.end)
    found = [f for f in report.findings if f.severity != "note" and f.time and start <= f.time <= end]
    applies = {
        "unexplained finding": any(not finding.explanation for finding in found),
        "data gap": voyage.has_gap,
        "explained finding": any(finding.explanation for finding in found),
        "corrected record": corrected
        and not cited_rows(account.ledger, intervals_of(account, voyage.Index + 1).index.to_numpy()).isdisjoint(
            corrected
        ),
        "stop that is no port of call": (account.stays.voyage == voyage.Index).any(),
        "crosses the period's edge": start < report.period.start or end > report.period.end,
    }
    return (risk for risk in RISKS if applies.get(risk))
