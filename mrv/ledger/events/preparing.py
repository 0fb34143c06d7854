"""The steps that turn the rows of the log into events, before any decision of the office is applied."""

from dataclasses import dataclass, replace

from mrv.findings import Finding
from mrv.itinerary.build import LoggedStops, find_logged_stops
from mrv.law import Law
from mrv.ledger.events.berths import with_whole_stays
from mrv.ledger.events.days import times_within_days
from mrv.ledger.events.markers import with_shared_figures
from mrv.ledger.events.missing_reports import with_missing_reports
from mrv.ledger.events.same_minute import events_in_order
from mrv.records.fuels import Fuels
from mrv.records.log.table import Events
from mrv.records.ship_records import Records


@dataclass(frozen=True)
class PreparedLog:
    """No decision of the office changes this, so the trial of a decision can start from it."""

    events: Events
    stops: LoggedStops
    findings: tuple[Finding, ...]


def log_events(records: Records, fuels: Fuels, findings: list[Finding]) -> Events:
    """Return the log in order of time, without replaced rows, each with the figures of its own interval."""
    events = events_in_order(records.log, findings)
    if events.is_time_assumed.any():
        events = replace(events, time=times_within_days(events))
    events = with_whole_stays(events, fuels, findings)
    return with_shared_figures(events, fuels, findings)


def prepare_log(records: Records, law: Law, fuels: Fuels) -> PreparedLog:
    """Return the log's events, with their missing reports marked, and the stops that they show."""
    findings: list[Finding] = []
    events = with_missing_reports(log_events(records, fuels, findings), records, fuels)
    return PreparedLog(events, find_logged_stops(events, records, law, fuels), tuple(findings))
