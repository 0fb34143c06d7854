"""A sample of voyages that anyone can draw again, weighted by risk and size."""

import hashlib
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Any

import pandas as pd

from mrv.arrays import Indices
from mrv.ledger.tracing import cited_rows
from mrv.regimes.eu_mrv.account import Account, in_scope
from mrv.report import Report
from mrv.times import moment, stamp


class Risk(StrEnum):
    IMPLAUSIBLE_FUEL = "fuel that does not fit its distance or time"
    UNEXPLAINED_FINDING = "unexplained finding"
    DATA_GAP = "data gap"
    EXPLAINED_FINDING = "explained finding"
    CORRECTED_RECORD = "corrected record"
    STOP_WITHOUT_CALL = "stop that is no port of call"
    CROSSES_PERIOD = "crosses the period's edge"


# A voyage's risk factor is 1, plus these amounts for the risks that it has.
RISK_WEIGHTS = {
    Risk.IMPLAUSIBLE_FUEL: 3.0,
    Risk.UNEXPLAINED_FINDING: 3.0,
    Risk.DATA_GAP: 3.0,
    Risk.EXPLAINED_FINDING: 1.0,
    Risk.CORRECTED_RECORD: 1.0,
    Risk.STOP_WITHOUT_CALL: 1.0,
    Risk.CROSSES_PERIOD: 1.0,
}
_LEAST_SAMPLE_SIZE = 5
_ADDED_SIZE = 0.25  # This share of the mean voyage is added to each, so that a small voyage has a chance too.
_PLAUSIBLE_FACTOR = 3.0  # Speed, draught and weather change a voyage's fuel by less than this.


@dataclass(frozen=True)
class Drawn:
    """A voyage with its weight in the draw."""

    key: str  # It is the same in every revision, as long as the voyage keeps its ports and its start.
    number: int
    origin: str
    destination: str
    start: datetime
    end: datetime
    co2_t: float
    risks: tuple[str, ...]
    weight: float
    is_certain: bool  # It is in the sample whatever the seed.


def usual_size(voyages: int, certain: int = 0) -> int:
    """Return the size of a sample. The voyages that are certain to be drawn are added to those drawn by chance."""
    by_chance = max(_LEAST_SAMPLE_SIZE, math.ceil(math.sqrt(voyages)))
    return min(voyages, certain + by_chance)


def draw_voyages(report: Report, seed: str, corrected: Collection[tuple[str, int]] = ()) -> list[Drawn]:
    """Return all voyages in scope, in the order drawn. The first n are the sample of size n.

    The voyages whose fuel is least plausible come first. Each other one gets a number u in (0, 1) from the seed and
    its key, and they are sorted by −ln(u) / weight. That draws in proportion to the weights, without replacement.
    `corrected` has the file and row of each corrected record.
    """
    account = report.account
    if account is None:
        return []
    voyages = in_scope(account.voyages)
    sizes, misfit_t = _sizes(voyages), _misfit_t(voyages)
    certain = misfit_t[misfit_t > 0].nlargest(usual_size(len(voyages))).index
    drawn = []
    for voyage in voyages.itertuples():
        risks = list(_risks(report, account, voyage, corrected))
        if misfit_t[voyage.Index] > 0:
            risks.insert(0, Risk.IMPLAUSIBLE_FUEL)
        risk_factor = 1 + sum(RISK_WEIGHTS[risk] for risk in risks)
        drawn.append(
            Drawn(
                key=f"{voyage.origin} {voyage.destination} {stamp(voyage.start)}",
                number=voyage.Index + 1,
                origin=voyage.origin,
                destination=voyage.destination,
                start=moment(voyage.start),
                end=moment(voyage.end),
                co2_t=voyage.co2_t,
                risks=tuple(risks),
                weight=(float(sizes[voyage.Index]) + _ADDED_SIZE) * risk_factor,
                is_certain=voyage.Index in certain,
            )
        )
    return sorted(
        drawn, key=lambda voyage: (not voyage.is_certain, -math.log(_chance(seed, voyage.key)) / voyage.weight)
    )


def _sizes(voyages: pd.DataFrame) -> pd.Series:
    """Return each voyage's size relative to the mean voyage.

    Distance and time count beside CO₂, because understated CO₂ would otherwise hide a voyage from the sample.
    """
    measures = voyages[["co2_t", "voyage_nm", "sea_h"]].abs()
    return (measures / measures.mean()).max(axis="columns").fillna(0.0)


def _misfit_t(voyages: pd.DataFrame) -> pd.Series:
    """Return how far each voyage's fuel lies outside the range that the ship's median rates make plausible."""
    sailed = voyages[(voyages.voyage_nm > 0) & (voyages.sea_h > 0) & (voyages.tonnes > 0)]
    if sailed.empty:
        return (-voyages.tonnes).clip(lower=0.0)
    least_t = voyages.voyage_nm * (sailed.tonnes / sailed.voyage_nm).median() / _PLAUSIBLE_FACTOR
    most_t = voyages.hours * (sailed.tonnes / sailed.sea_h).median() * _PLAUSIBLE_FACTOR
    return (least_t - voyages.tonnes).clip(lower=0.0) + (voyages.tonnes - most_t).clip(lower=0.0)


def _chance(seed: str, key: str) -> float:
    """Return a number between 0 and 1 that looks random, and depends only on the seed and the key."""
    digest = hashlib.sha256(f"{seed} {key}".encode()).hexdigest()
    return (int(digest[:12], 16) + 0.5) / 16**12


def intervals_of(account: Account, number: int) -> Indices:
    """Return the numbers of a voyage's intervals in the period. The voyage's `number` counts from 1."""
    return account.intervals.index[account.intervals.voyage == number - 1].to_numpy()


def _risks(report: Report, account: Account, voyage: Any, corrected: Collection[tuple[str, int]]) -> Iterator[Risk]:
    start, end = moment(voyage.start), moment(voyage.end)
    findings = []
    for finding in report.findings:
        if finding.severity != "note" and finding.time and start <= finding.time <= end:
            findings.append(finding)
    if any(not finding.explanation for finding in findings):
        yield Risk.UNEXPLAINED_FINDING
    if voyage.has_gap:
        yield Risk.DATA_GAP
    if any(finding.explanation for finding in findings):
        yield Risk.EXPLAINED_FINDING
    if corrected and cited_rows(account.ledger, intervals_of(account, voyage.Index + 1)).intersection(corrected):
        yield Risk.CORRECTED_RECORD
    if (account.stays.voyage == voyage.Index).any():
        yield Risk.STOP_WITHOUT_CALL
    if start < report.period.start or end > report.period.end:
        yield Risk.CROSSES_PERIOD
