"""The list of a ship's change sets, and the page of one."""

from django.http import HttpResponse
from django.shortcuts import render

from fleet.access import Access
from fleet.web.views import Request, page_of, query, ship_view
from mrv.records.labels import record_title
from voyages.change_sets.services import change_set_ids, find_change_set, show_change_sets
from voyages.models import ChangeSet
from voyages.records.listing import summary_of

_Kind = ChangeSet.Kind
# A logger may post every minute, so the list that opens first leaves its posts out.
_LISTS = {
    "": ("Entries and imports", [_Kind.ENTRY, _Kind.IMPORT]),
    "entry": ("Entries", [_Kind.ENTRY]),
    "import": ("Imports", [_Kind.IMPORT]),
    "feed": ("From loggers", [_Kind.FEED]),
}


@ship_view()
def change_set_list(request: Request, access: Access) -> HttpResponse:
    chosen = query(request, "kind") if query(request, "kind") in _LISTS else ""
    _, kinds = _LISTS[chosen]
    page = page_of(request, change_set_ids(access, kinds))
    context = {
        "access": access,
        "tab": "records",
        "lists": [(name, title) for name, (title, _) in _LISTS.items()],
        "chosen": chosen,
        "page": page,
        "change_sets": show_change_sets(access, page),
    }
    return render(request, "voyages/change_sets.html", context)


@ship_view()
def change_set(request: Request, access: Access, pk: int) -> HttpResponse:
    shown = find_change_set(access, pk)
    page = page_of(request, shown.contents)
    rows = []
    for touched in page:
        rows.append((touched, record_title(touched.record.table, touched.cells), summary_of(touched.cells)))
    context = {"access": access, "tab": "records", "change_set": shown, "page": page, "rows": rows}
    return render(request, "voyages/change_set.html", context)
