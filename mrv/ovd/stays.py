"""The log's ports as codes, and what a reader of OVD cannot learn of the ship's stays."""

from collections.abc import Callable, Iterator
from datetime import datetime

import pandas as pd

from mrv.itinerary.tables import Evidence, Itinerary
from mrv.records import schema
from mrv.records.log.table import Events

_NAMED_IN = {"Voyage_From": "Other_Destination_From", "Voyage_To": "Other_Destination_To"}


def with_port_codes(log: pd.DataFrame, itinerary: Itinerary) -> pd.DataFrame:
    """Write ports as codes. A place with no code of five letters keeps its name, in OVD's column for that."""
    columns = {}
    for column in schema.LOG.ports:
        codes = log[column].map(lambda text: itinerary.port_codes.get(text, text))
        columns[column] = codes
        if other := _NAMED_IN.get(column):
            names = log[column].where((codes != log[column]) & (codes.str.len() < 5), "")
            typed_as = next((head for head in log if head.lower() == other.lower()), other)
            if typed_as in log:
                names = log[typed_as].where(log[typed_as].fillna("") != "", names)
            columns[typed_as] = names
    return log.assign(**columns)


def stay_notes(events: Events, itinerary: Itinerary, is_wanted: Callable[[datetime], bool]) -> Iterator[str]:
    """Say what a reader of the files cannot learn of the stays. `events` are the rows that are written."""
    places = set[str]().union(*(events.by_head[column] for column in schema.LOG.ports))
    names = places & itinerary.port_codes.keys()
    if names:
        unknown = sum(not itinerary.port_codes[name] for name in names)
        yield (
            f"The log gives {len(names)} places by name. They are written as the codes that the report uses. "
            f"Names with no code: {unknown}; OVD has those under Other_Destination."
        )
    stays = [stay for stay in itinerary.stays if is_wanted(stay.middle)]
    unmarked = sum(Evidence.BERTH_EVENTS not in stay.evidence for stay in stays)
    if unmarked:
        yield (
            f"{unmarked} of the {len(stays)} stays have no Arrival or Departure in the log, and none is invented here. "
            "A reader of OVD finds voyages and ports of call only by those events, so it cannot work out the figures "
            "for EU MRV, the ETS or FuelEU from these files. Add the events to the log, or send the report as well."
        )
    guessed = sum(bool(stay.guesses or stay.decisions) for stay in stays)
    if guessed:
        yield (
            f"For {guessed} stays the report rests on a guess or on a decision of the office. OVD has no place for "
            "either, so its reader may count other ports of call."
        )
    lacking = [column for column in _NAMED_IN if not any(events.by_head[column])]
    if lacking and len(events):
        yield f"The log has no {' and no '.join(lacking)}, which OVD needs on each Arrival."
