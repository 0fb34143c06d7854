"""From Records to the Ledger."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

import pandas as pd

from mrv.arrays import Times
from mrv.frames import array_of, widened
from mrv.law import Law
from mrv.ledger import Ledger, PlanInForce
from mrv.ledger.boil_off import survey_table
from mrv.ledger.calls import stay_table
from mrv.ledger.cargo import with_cargo
from mrv.ledger.fuel import account_for_fuel
from mrv.ledger.intervals import interval_edges, interval_table
from mrv.ledger.loads import Loads
from mrv.ledger.placing import with_deliveries_placed
from mrv.ledger.sources import all_sources
from mrv.ledger.splicing import spliced
from mrv.ledger.stays import find_stays
from mrv.ledger.voyages import voyage_table
from mrv.ledger.workings import start_workings
from mrv.records import Records
from mrv.records.spans import under
from mrv.records.versions import ALWAYS
from mrv.times import Period


def build_ledger(records: Records, law: Law, cuts: Iterable[datetime] = ()) -> Ledger:
    """The ledger of all the records, whatever their years, each time under the plan then in force.

    No interval reaches across a New Year, a change of plan or any of `cuts`, so a period is summed by choosing
    whole intervals.
    """
    *earlier, (last, period) = [(under(records, span), span.period) for span in records.spans] or [(records, ALWAYS)]
    work = with_deliveries_placed(start_workings(last, law))
    found = find_stays(work)
    loads = Loads(work, found)
    stays = stay_table(work, found, loads)
    voyages = voyage_table(work.events, stays, array_of(stays, "call"))
    edges = interval_edges(work.times, [*cuts, *(own.end for _, own in earlier)])
    intervals = interval_table(work, edges, stays, voyages)
    # Voyages and stays are the same under every plan, and so are the findings on them.
    works = [
        (replace(with_deliveries_placed(start_workings(own, law)), findings=list(work.findings)), when)
        for own, when in earlier
    ]
    plans = [*((Loads(own, found), when) for own, when in works), (loads, period)]
    ledger = spliced([_under_plan(own, when, stays, voyages, intervals, edges) for own, when in plans])
    return replace(ledger, records=records)


def _under_plan(
    loads: Loads, period: Period, stays: pd.DataFrame, voyages: pd.DataFrame, intervals: pd.DataFrame, edges: Times
) -> Ledger:
    work = loads.work
    sources, surveys = all_sources(work), survey_table(work)
    fuel = account_for_fuel(work, sources, surveys, intervals, edges)
    return Ledger(
        records=work.records,
        plans=(PlanInForce(period, work.records, sources),),
        fuels=work.fuels,
        sources=sources,
        events=work.events,
        figures=work.figures,
        deliveries=work.deliveries.movements,
        stays=stays,
        voyages=voyages,
        intervals=with_cargo(loads, stays, surveys, intervals, fuel),
        logged=fuel.logged,
        measurements=fuel.measurements,
        evidence=fuel.evidence,
        tank_readings=fuel.tank_readings,
        parts=widened(fuel.parts, plan=0),
        findings=tuple(work.findings),
    )
