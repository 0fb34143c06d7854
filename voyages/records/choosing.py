"""The filter above the list of records."""

from datetime import datetime, time

from django.db.models import Q

from fleet.access import Access
from fleet.clock import aware
from fleet.web.views import Request, query
from mrv.records.notation import cells
from voyages.models import TABLE_NAMES
from voyages.records.searching import with_words
from voyages.store.paging import RecordList
from voyages.store.selection import between, of_tables
from voyages.store.visibility import visible_selection

_STATES = {"corrected": Q(version__gt=1), "withdrawn": Q(is_withdrawn=True)}


def chosen_table(request: Request) -> str:
    return query(request, "table") if query(request, "table") in TABLE_NAMES else "log"


def filtered_records(request: Request, access: Access) -> tuple[RecordList, list[str]]:
    """Return the records that the page's filter finds, and a sentence for each date that could not be read."""
    records = RecordList.of(access.ship, visible_selection(access)).within(of_tables(chosen_table(request)))
    state = query(request, "state")
    records = records.in_state(_STATES[state], counting=False, undone=True) if state in _STATES else records.counting()
    problems = []
    for name in ("from", "until"):
        text = query(request, name)
        if not text:
            continue
        try:
            day = cells.day(text)
        except ValueError as error:
            problems.append(f"The date under “{name}” {error}")
        else:
            start, end = aware(datetime.combine(day, time.min)), aware(datetime.combine(day, time.max))
            records = records.within(between(start, None) if name == "from" else between(None, end))
    return with_words(records, query(request, "q")), problems
