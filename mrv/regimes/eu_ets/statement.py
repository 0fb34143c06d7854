"""What a voyage or a charter period costs in allowances, for passing the cost on (Directive 2003/87/EC, Article 3gc).

A statement is a part of each year's own reckoning, so those for adjoining periods add up to the year.
"""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Literal

import numpy as np

from mrv.arrays import Array, totals
from mrv.blocks import Block
from mrv.errors import Fault, InputError
from mrv.findings import catalogue
from mrv.law import Law
from mrv.ledger.fault_reach import period_ledger
from mrv.records.settings.earlier import particulars_at
from mrv.records.setups.spans import for_period
from mrv.records.ship_records import Records
from mrv.regimes import Basis, NotCoveredError
from mrv.regimes.common.time_shares import burnt_share
from mrv.regimes.eu_ets.figures import Figures, gas_totals
from mrv.regimes.eu_ets.statement_tables import statement_blocks
from mrv.regimes.eu_ets.steps import Reckoning, reckon, require_coverage
from mrv.regimes.eu_mrv.account import open_account
from mrv.times import Period, moment, spoken, stamp

Stays = Literal["none", "origin", "destination", "both"]


class StatementError(ValueError):
    """The price, the period or the voyage cannot give a statement. The message is for the user."""


@dataclass(frozen=True)
class Statement:
    period: Period
    figures: Figures

    @property
    def blocks(self) -> list[Block]:
        return statement_blocks(self.figures)


def period_statement(
    records: Records, period: Period, price_eur_t: float | Decimal, law: Law, *, own_days: Period | None = None
) -> Statement:
    """`own_days` are the company's, if it had the ship for only part of a year; `period` must lie within them.

    Raises StatementError, InputError, LawError, or NotCoveredError if the EU ETS covers none of its years.
    """
    price = float(price_eur_t)
    if not math.isfinite(price) or price < 0:
        raise StatementError("The price must be a number of euros for each allowance, and not negative.")
    if period.start >= period.end:
        raise StatementError("The period must end after it begins.")
    if own_days and own_days.overlap(period) != period:
        raise StatementError("The period reaches beyond the days on which the company answers for the ship.")
    logged = _logged(records)
    recorded = logged.overlap(period)
    if recorded is None:
        raise StatementError(
            f"The log runs from {spoken(logged.start)} to {spoken(logged.end)}, and has nothing in this period."
        )
    years, legs, not_covered, notes = [], [], {}, []
    for year in range(recorded.start.year, recorded.last_day.year + 1):
        whole = Period.of_year(year)
        whole = (own_days and whole.overlap(own_days)) or whole
        try:
            own = _reckoning(records, whole, period, law)
        except NotCoveredError as reason:
            not_covered[str(year)] = str(reason)
            continue
        share = burnt_share(own.basis, own.entries, period)
        years.append(_year(own, share, price))
        legs += _legs(own, share, period, price)
        notes += [
            finding.message for finding in own.basis.ledger.findings if finding.check == catalogue.FAULT_ELSEWHERE
        ]
    if not years:
        raise NotCoveredError(" ".join(dict.fromkeys(not_covered.values())))
    surrender_t = math.fsum(year["surrender_t"] for year in years)
    figures = {
        "imo": records.ship.imo,
        "name": particulars_at(records.ship, period.end).name,
        "period": {"start": stamp(period.start), "end": stamp(period.end)},
        "price_eur_t": price,
        "surrender_t": surrender_t,
        "cost_eur": surrender_t * price,
        "unrecorded_h": (period.end - period.start - (recorded.end - recorded.start)).total_seconds() / 3600,
        "not_covered": not_covered,
        "years": years,
        "legs": legs,
    }
    if notes:
        figures["faults_elsewhere"] = list(dict.fromkeys(notes))
    return Statement(period, figures)


def voyage_statement(
    records: Records,
    time: datetime,
    price_eur_t: float | Decimal,
    law: Law,
    *,
    stays: Stays = "none",
    own_days: Period | None = None,
) -> Statement:
    """For the voyage that departs or is under way at `time`, with the `stays` in its ports of call.

    With `own_days`, for the part of it that lies within them.
    """
    _logged(records)
    ledger = period_ledger(records, Period(time, time + timedelta(seconds=1)), law)
    voyages, calls, times = ledger.voyages, ledger.stays[ledger.stays.call], ledger.events.time
    # Reports write times to the minute.
    found = voyages[(voyages.start.dt.floor("min") <= time) & (time < voyages.end)]
    if found.empty or (ledger.stays.empty and len(records.schedule)):
        raise StatementError(f"The log has no voyage under way at {spoken(time)}. Give a period instead.")
    first, last = found["first"].iloc[-1], found["last"].iloc[-1]
    if stays in ("origin", "both"):
        first = min([first, *calls["first"][calls["last"] == first]])
    if stays in ("destination", "both"):
        last = max([last, *calls["last"][calls["first"] == last]])
    period = Period(moment(times[first]), moment(times[last]))
    period = (own_days and own_days.overlap(period)) or period
    return period_statement(records, period, price_eur_t, law, own_days=own_days)


def _logged(records: Records) -> Period:
    if records.log.empty:
        raise InputError([Fault("log", "there is no event report yet.")])
    return Period(moment(records.log.time.min()), moment(records.log.time.max()))


def _reckoning(records: Records, whole: Period, period: Period, law: Law) -> Reckoning:
    require_coverage(particulars_at(records.ship, whole.end), law, whole.start.date().replace(month=1, day=1))
    cuts = (whole.start, whole.end, period.start, period.end)
    ledger = period_ledger(for_period(records, whole), whole.overlap(period) or whole, law, cuts)
    return reckon(Basis(ledger, whole, law, open_account(ledger, whole, law)))


def _year(own: Reckoning, share: Array, price_eur_t: float) -> Figures:
    surrender_t = float(own.surrender_t @ share)
    return {
        "year": own.basis.period.start.year,
        "phase_in": own.phase_in.value,
        "by_schedule": own.account.ledger.is_scheduled,
        "steps": {
            step: gas_totals({gas: tonnes * share for gas, tonnes in gases_t.items()})
            for step, gases_t in own.steps.items()
        },
        "surrender_t": surrender_t,
        "estimated_t": float(own.surrender_t @ (share * own.entries.estimate.to_numpy())),
        "cost_eur": surrender_t * price_eur_t,
    }


def _legs(own: Reckoning, share: Array, period: Period, price_eur_t: float) -> list[Figures]:
    """The voyages and stays in scope, each for its part in this year and period."""
    ledger, rows = own.account.ledger, share != 0
    entries, within = own.entries[rows], own.basis.period.overlap(period) or period
    voyage, stay = entries.voyage.to_numpy(), entries.stay.to_numpy()
    _, first, leg = np.unique(np.where(voyage >= 0, voyage, -1 - stay), return_index=True, return_inverse=True)
    amounts = {"fuel_t": own.entries.tonnes.to_numpy(), "emitted_t": own.steps["1.1"]["co2eq"]}
    amounts |= {"surrender_t": own.surrender_t, "cost_eur": own.surrender_t * price_eur_t}
    sums = {name: totals(leg, (values * share)[rows], len(first)).tolist() for name, values in amounts.items()}
    ends = (np.datetime64(within.start, "s"), np.datetime64(within.end, "s"))
    start, end = entries.start.groupby(leg).min().to_numpy(), entries.end.groupby(leg).max().to_numpy()
    start, end = np.clip(start, *ends), np.clip(end, *ends)
    origin, destination, port = ledger.voyages.origin.tolist(), ledger.voyages.destination.tolist(), ledger.stays.port
    category, exempt = entries.category.to_numpy(object), own.derogations.share[rows] > 0
    legs = [
        {
            "year": within.start.year,
            "category": category[at],
            "from": (origin[voyage[at]] if voyage[at] >= 0 else port.iloc[stay[at]]) or None,
            "to": (destination[voyage[at]] or None) if voyage[at] >= 0 else None,
            "start": stamp(start[number]),
            "end": stamp(end[number]),
            "derogation": bool(exempt[leg == number].any()),
            **{name: values[number] for name, values in sums.items()},
        }
        for number, at in enumerate(first)
    ]
    return sorted(legs, key=lambda each: (each["start"], each["category"] == "in_port"))
