"""The ledger of one period. A faulty record stops the periods that it can affect, and the others mention it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime

from mrv.errors import Fault, InputError
from mrv.findings import Finding, catalogue
from mrv.law import Law
from mrv.ledger import Ledger
from mrv.ledger.accounting.allocation import ESTIMATE
from mrv.ledger.build import build_ledger
from mrv.ledger.reach import SECOND, Reach, overlapping, spanning
from mrv.records.parsing.faulty_rows import set_aside
from mrv.records.ship_records import Records
from mrv.times import Period

_FAULTS_NAMED = 5


def period_ledger(records: Records, period: Period, law: Law, cuts: Iterable[datetime] = ()) -> Ledger:
    """Build the ledger, cut at the period's ends. Raise InputError with the faults that can affect the period."""
    ledger = _ledger_of_sound_records(records, law, (period.start, period.end, *cuts))
    if not ledger.records.set_aside:
        return ledger
    needed_time, reach = _needed_time(ledger, period, law), Reach(ledger)
    stopping_faults: list[Fault] = []
    for part in ledger.records.set_aside:
        if reach.of(part).overlap(needed_time):
            stopping_faults += part.faults
    if stopping_faults:
        raise InputError(stopping_faults)
    return replace(ledger, findings=(*ledger.findings, *_notes(_all_faults(ledger.records))))


def _all_faults(records: Records) -> list[Fault]:
    """Return the faults of all that is set aside, as an InputError would list them."""
    faults: list[Fault] = []
    for part in records.set_aside:
        faults += part.faults
    return InputError(faults).faults


def _ledger_of_sound_records(records: Records, law: Law, cuts: tuple[datetime, ...]) -> Ledger:
    """Some faults show only while the ledger is built. Their rows are set aside too."""
    while True:
        try:
            return build_ledger(records, law, cuts)
        except InputError as error:
            remaining = set_aside(records, error.faults)
            if remaining is None or len(remaining.log) < 2:
                raise InputError(_all_faults(records) or error.faults) from None
            records = remaining


def _notes(faults: list[Fault]) -> Iterator[Finding]:
    for fault in faults[:_FAULTS_NAMED]:
        message = (
            f"{fault} This fault cannot affect this period. Correct it before you report the period that it belongs to."
        )
        yield Finding(catalogue.FAULT_ELSEWHERE, "note", message, place=fault.place, column=fault.column)
    if further_faults := faults[_FAULTS_NAMED:]:
        files = ", ".join(dict.fromkeys(fault.file for fault in further_faults))
        message = f"Further faults that cannot affect this period: {len(further_faults)}, in {files}."
        yield Finding(catalogue.FAULT_ELSEWHERE, "note", message)


def _needed_time(ledger: Ledger, period: Period, law: Law) -> Period:
    """Return the time whose records go into the period's figures."""
    year, parts = Period.of_year(period.start.year), ledger.parts
    estimated_starts = ledger.intervals.start[parts.interval[parts.method == ESTIMATE]]
    # An estimate takes the year's rates, and a schedule stands for the whole year.
    if period.holds(estimated_starts).any() or ledger.records.ship.plan.per_voyage_exemption:
        period = spanning(period, year)
    return counted_time(ledger, period, law)


def counted_time(ledger: Ledger, period: Period, law: Law) -> Period:
    """Return the time whose fuel counts. Through 2023, the year's last voyage counts whole."""
    year = Period.of_year(period.start.year)
    splits_voyages = law.find("eu_mrv.voyages_split_at_new_year", year.start.date())
    if splits_voyages and not splits_voyages.value and period.end == year.end:
        last_voyage = overlapping(ledger.voyages, Period(year.end - SECOND, year.end))
        if last_voyage:
            return Period(period.start, last_voyage.end)
    return period
