"""From Records to the Ledger."""

from collections.abc import Iterable
from datetime import datetime

from mrv.law import Law
from mrv.ledger import Ledger
from mrv.ledger.boil_off import survey_table
from mrv.ledger.calls import stay_table
from mrv.ledger.cargo import with_cargo
from mrv.ledger.fuel import account_for_fuel
from mrv.ledger.intervals import interval_edges, interval_table
from mrv.ledger.loads import Loads
from mrv.ledger.sources import all_sources
from mrv.ledger.stays import find_stays
from mrv.ledger.voyages import voyage_table
from mrv.ledger.workings import start_workings
from mrv.records import Records


def build_ledger(records: Records, law: Law, cuts: Iterable[datetime] = ()) -> Ledger:
    """The ledger of all the records, whatever their years.

    No interval reaches across a New Year or any of `cuts`, so a period is summed by choosing whole intervals.
    """
    work = start_workings(records, law)
    found = find_stays(work)
    loads = Loads(work, found)
    stays = stay_table(work, found, loads)
    voyages = voyage_table(work.events, stays, stays.call)
    edges = interval_edges(work.times, cuts)
    intervals = interval_table(work, edges, stays, voyages)
    sources, surveys = all_sources(work), survey_table(work)
    fuel = account_for_fuel(work, sources, surveys, intervals, edges)
    return Ledger(
        records=records,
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
        parts=fuel.parts,
        findings=tuple(work.findings),
    )
