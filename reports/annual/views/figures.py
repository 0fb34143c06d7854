"""Opening a figure: its voyages and stays, their ledger rows, and the readings behind each."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from fleet.web.views import Request, page_of
from mrv.regimes.calculation import MRV
from mrv.regimes.eu_mrv.breakdown import Selection
from mrv.wording import METHODS
from reports.annual import drilldown
from reports.annual.views.base import Year, year_view
from reports.documents.wording import GAS_NAMES, WORK_UNITS, gas_decimals
from voyages.models import Record
from voyages.records.listing import summarised

_QUANTITIES = {
    **{quantity: (name, "t") for quantity, name in GAS_NAMES.items()},
    **{f"work_{measure}": ("Transport work", unit) for measure, unit in WORK_UNITS.items()},
    "distance_nm": ("Distance", "nm"),
    "sea_h": ("Time at sea", "h"),
    "ice_nm": ("Distance in ice", "nm"),
    "ice_h": ("Time in ice", "h"),
    "cargo_heating_t": ("Fuel for cargo heating", "t"),
    "dynamic_positioning_t": ("Fuel for dynamic positioning", "t"),
}
_PARTS = {
    "at_berth": "At berth",
    "laden": "On laden voyages",
    "estimate": "Estimated",
    "voyages_with_gaps": "On voyages with a data gap",
    "stays_with_gaps": "In stays with a data gap",
}
ROWS_SHOWN = 200


def _named(year: Year, selection: Selection) -> dict[str, Any]:
    """For a selection that has been opened, and so is known to exist."""
    name, unit = _QUANTITIES[selection.quantity]
    lines = {str(line): fuel for line, fuel in enumerate((year.report.mrv or {})["fuels"], start=1)}
    line = lines.get(selection.fuel_line)
    which: list[Any] = [
        (year.categories | _PARTS).get(selection.part),
        selection.side and f"Share of {selection.side}",
        selection.method in METHODS and f"Found by {METHODS[selection.method]}",
        line and f"{line['name']} in {', '.join(line['consumers'])}",
    ]
    return {
        "name": name,
        "unit": unit,
        "title": " · ".join([name, *filter(None, which)]),
        "decimals": 0 if selection.quantity.startswith("work_") else gas_decimals(selection.quantity),
        "line": line,
        "url": year.url("figure", selection=selection),
    }


@year_view()
def figure(request: Request, year: Year) -> HttpResponse:
    selection = Selection.parse(request.GET.dict())
    opened, own = drilldown.open_figure(year.report, selection), replace(selection, per="")
    legs = [leg | {"url": year.url("leg", leg["kind"], leg["number"], selection=own)} for leg in opened["legs"]]
    context = {"figure": _named(year, own), "total": opened["total"], "page": page_of(request, legs, ROWS_SHOWN)}
    if selection.per:
        divisor = _named(year, selection.divisor)
        scale, unit = {"nm": (1e3, "kg"), "h": (1, "t")}.get(divisor["unit"], (1e6, "g"))
        ratio = opened["total"] * scale / opened["divisor"] if opened["divisor"] else None
        context |= {
            "divisor": divisor | {"total": opened["divisor"]},
            "ratio": ratio,
            "ratio_unit": f"{unit}/{divisor['unit']}",
        }
    return year.render(request, "reports/annual/figure.html", **context, **year.standing_context(MRV))


def renumbered(request: Request, year: Year, figure_url: str) -> HttpResponse | None:
    if not year.is_renumbered(request):
        return None
    messages.warning(
        request, "The ship's records have changed since that link was made. This is the figure as it is now."
    )
    return redirect(figure_url)


def in_order(records: list[Record]) -> list[Any]:
    return [summarised(record) for record in sorted(records, key=lambda record: record.time)]


@year_view()
def leg(request: Request, year: Year, kind: str, number: int) -> HttpResponse:
    selection = Selection.parse(request.GET.dict())
    if moved := renumbered(request, year, year.url("figure", selection=selection)):
        return moved
    opened = drilldown.open_leg(year.find, year.report, selection, kind, number)
    page = page_of(request, opened["rows"], ROWS_SHOWN)
    rows = [
        row | {"url": year.url("entry", row["entry"], selection=selection)} if "entry" in row else row for row in page
    ]
    context = {
        "figure": _named(year, selection),
        "is_of_entries": selection.is_of_entries,
        "is_work": selection.quantity.startswith("work_"),
        "has_negative": any(row.get("tonnes", 0) < 0 for row in rows),
        "page": page,
        "rows": rows,
        "ends": in_order(opened["ends"]),
        "stops": [stop for stop in drilldown.stops(year.report) if (kind, number) == ("voyage", stop["voyage"])],
        "methods": METHODS,
    }
    return year.render(request, "reports/annual/leg.html", **opened | context)


@year_view()
def entry(request: Request, year: Year, number: int) -> HttpResponse:
    selection = Selection.parse(request.GET.dict())
    if moved := renumbered(request, year, year.url("figure", selection=selection)):
        return moved
    drilldown.open_figure(year.report, selection)
    opened = drilldown.open_entry(year.find, year.report, number)
    leg_url = year.url("leg", opened["leg"]["kind"], opened["leg"]["number"], selection=selection)
    context = entry_context(opened) | {"figure": _named(year, selection), "leg_url": leg_url, "gas_names": GAS_NAMES}
    return year.render(request, "reports/annual/entry.html", **context)


def entry_context(opened: drilldown.Row) -> dict[str, Any]:
    return {
        "entry": opened,
        "own": opened["record"] and summarised(opened["record"]),
        "measurements": [own | {"lines": list(map(summarised, own["records"]))} for own in opened["measurements"]],
        "methods": METHODS,
    }
