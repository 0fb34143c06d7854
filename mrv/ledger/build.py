"""From Records to the Ledger."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime

import pandas as pd

from mrv.arrays import Times
from mrv.findings import Finding
from mrv.frames import array_of, widened
from mrv.itinerary.build import find_itinerary
from mrv.itinerary.tables import Itinerary
from mrv.law import Law
from mrv.ledger import Ledger, PlanInForce
from mrv.ledger.accounting.fuel_account import account_for_fuel
from mrv.ledger.accounting.outage_remarks import with_stand_ins_marked
from mrv.ledger.bunkering.placing import with_deliveries_placed
from mrv.ledger.events.cutting import cut_at_stays
from mrv.ledger.events.missing_reports import gap_ends, with_missing_reports
from mrv.ledger.events.shore_power import with_noted_shore_power
from mrv.ledger.inputs.gathering import Workings, log_events, workings_on
from mrv.ledger.inputs.sources import all_sources
from mrv.ledger.measuring.boil_off import survey_table
from mrv.ledger.splicing import spliced
from mrv.ledger.timeline.cargo import with_cargo
from mrv.ledger.timeline.intervals import interval_edges, interval_table
from mrv.ledger.timeline.loads import Loads
from mrv.ledger.timeline.stays import stay_table
from mrv.ledger.timeline.voyages import voyage_table
from mrv.records.decisions import Decision
from mrv.records.fuels import Fuels
from mrv.records.settings.versions import ALWAYS
from mrv.records.setups.spans import under
from mrv.records.ship_records import Records
from mrv.times import Period


def build_ledger(records: Records, law: Law, cuts: Iterable[datetime] = (), trial: Sequence[Decision] = ()) -> Ledger:
    """The ledger of all the records, whatever their years, each time under the plan then in force.

    No interval reaches across a New Year, a change of plan or any of `cuts`, so a period is summed by choosing
    whole intervals. The decisions in `trial` are applied after those on record, to see what they would change.
    """
    *earlier, (last, period) = [(under(records, span), span.period) for span in records.spans] or [(records, ALWAYS)]
    findings: list[Finding] = []
    rows = log_events(last, law, findings)
    itinerary = find_itinerary(rows, last, law, trial)
    fuels = Fuels(law, last.ship.plan)
    events, positions = cut_at_stays(with_missing_reports(rows, last, fuels), itinerary, fuels)
    times = array_of(events, "time")
    stays = stay_table(itinerary, times, positions)
    events = with_noted_shore_power(events, stays, last)
    voyages = voyage_table(itinerary, events, stays, array_of(stays, "call"))
    edges = interval_edges(times, [*cuts, *gap_ends(events), *(own.end for _, own in earlier)])
    # Voyages and stays are the same under every plan, and so are the findings on them.
    ledgers = []
    for planned, when in (*earlier, (last, period)):
        work = with_deliveries_placed(workings_on(events, planned, law, [*findings, *itinerary.findings]))
        ledgers.append(_under_plan(work, when, itinerary, stays, voyages, edges))
    ledger = spliced(ledgers)
    return with_stand_ins_marked(replace(ledger, records=records))


def _under_plan(
    work: Workings, period: Period, itinerary: Itinerary, stays: pd.DataFrame, voyages: pd.DataFrame, edges: Times
) -> Ledger:
    loads, intervals = Loads(work, stays), interval_table(work, edges, stays, voyages)
    sources, surveys = all_sources(work), survey_table(work, stays)
    fuel = account_for_fuel(work, sources, surveys, intervals, edges)
    return Ledger(
        records=work.records,
        plans=(PlanInForce(period, work.records, sources),),
        fuels=work.fuels,
        sources=sources,
        events=work.events,
        figures=work.figures,
        deliveries=work.deliveries.movements,
        itinerary=itinerary,
        stays=stays,
        voyages=voyages,
        intervals=with_cargo(loads, stays, surveys, intervals, fuel),
        logged=fuel.logged,
        measurements=fuel.measurements,
        evidence=fuel.evidence,
        tank_readings=fuel.tank_readings,
        surplus_notes=fuel.surplus_notes,
        parts=widened(fuel.parts, plan=0),
        findings=tuple(work.findings),
    )
