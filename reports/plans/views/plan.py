"""Reading the monitoring plan: the working draft, a version, a comparison, and the documents."""

import logging
from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from fleet.access import Access
from fleet.errors import MissingLibraryError
from fleet.plan import plans
from fleet.plan.procedures import adapted_fields, company_procedures
from fleet.web.error_pages import blocked
from fleet.web.views import Request, query, ship_view
from mrv.plan.comparison import compare
from mrv.plan.edition import Edition
from mrv.plan.gaps import plan_gaps
from mrv.plan.parts import plan_parts
from mrv.plan.reassessment import grounds, is_forward
from mrv.plan.table import PlanTable, SetupField
from mrv.plan.texts import LABELS, topics
from mrv.records.settings.versions import ACCEPTED, STATUS_NAMES
from reports.documents.formats import MEDIA_TYPES
from reports.documents.plan import PLAN_FORMATS, gaps_words, plan_title, render_plan
from reports.documents.tables import block_table
from reports.plans.stored import StoredPlan

_EQUIPMENT = {"sources": "a source", "tanks": "a tank", "meters": "a meter"}
_DRAFT = "draft"
_log = logging.getLogger(__name__)


def place_url(imo: int, place: SetupField, anchor: str = "") -> str:
    """The form that fills the place. It leads back to the plan."""
    wanted = {"field": place.field, "next": reverse("plan", args=[imo]) + f"#{anchor}" * bool(anchor)}
    if place.section == "procedures":
        address = reverse("plan-procedure", args=[imo, place.item])
    elif place.section in _EQUIPMENT:
        address, wanted["name"] = reverse("edit-equipment", args=[imo, place.section]), place.item
    else:
        address = reverse("edit-section", args=[imo, place.section])
    return f"{address}?{urlencode({name: value for name, value in wanted.items() if value})}"


def _parts(edition: Edition, access: Access) -> list[dict[str, Any]]:
    """Part A has a card of its own, and only the draft is edited."""
    usual = company_procedures(access.responsibilities[-1].company)
    imo, is_editable = access.ship.imo, edition.entry is None and access.may_manage

    def shown(table: PlanTable) -> dict[str, Any]:
        own, place = block_table(table), table.place
        own |= {"is_draft": table.is_draft, "rows": own["rows"][table.is_draft :]}
        own["anchor"] = anchor = slugify(f"table {table.title}".replace(".", " "))
        if place and place.section == "procedures" and edition.entry is None and access.is_current:
            adapted = adapted_fields(topics()[place.item], edition.ship.procedures, usual)
            own["adapted"] = [LABELS[name] for name in adapted]
        if place and is_editable:
            own |= {"url": place_url(imo, place, anchor), "adds": _EQUIPMENT.get(place.section)}
            for name, *_ in own["rows"] if own["adds"] else ():
                name["url"] = place_url(imo, SetupField(place.section, name["text"]), anchor)
        return own

    return [
        {
            "letter": part.letter,
            "heading": part.heading,
            "tables": [shown(own) for own in part.blocks if isinstance(own, PlanTable)],
        }
        for part in plan_parts(edition)[1:]
    ]


def _version_row(plan: StoredPlan, number: int) -> dict[str, Any]:
    version, period = plan.versions[number], plan.periods.get(number)
    status = version.entry.status
    steps = list(version.steps.all())
    return {
        "version": version,
        "status": STATUS_NAMES[status],
        "badge": "sent" if status in ACCEPTED else "" if status == "withdrawn" else "waiting",
        "is_in_force": period is not None,
        "is_first": number == next(iter(plan.periods), None),
        "until": period.end if period and period.end < period.end.max else None,
        "steps": steps,
        "is_imported": steps[-1].is_imported,
    }


@ship_view()
def draft(request: Request, access: Access) -> HttpResponse:
    plan = StoredPlan(access)
    context = {
        "plan": plan,
        "gaps": [(gap, place_url(access.ship.imo, gap.place)) for gap in plan.gaps],
        "grounds": plan.grounds() if plan.unfixed else [],
        "versions": [_version_row(plan, number) for number in reversed(plan.versions)],
        "parts": _parts(plan.draft, access),
    }
    return render(request, "reports/plan.html", {"access": access, "tab": "plan", **context})


@ship_view()
def version(request: Request, access: Access, number: int) -> HttpResponse:
    plan = StoredPlan(access)
    edition, stored = plan.edition(number), plan.versions[number]
    may_act = access.may_manage and plans.is_own(access, stored)
    context = {
        "version": stored,
        "row": _version_row(plan, number),
        "title": plan_title(edition),
        "gaps": (gaps := plan_gaps(edition)),
        "gaps_words": gaps_words(gaps),
        "parts": _parts(edition, access),
        "previous": max((own for own in plan.versions if own < number), default=None),
        "may_submit": may_act and plans.may_become(stored, "submitted_to_authority"),
        "may_approve": may_act and plans.may_become(stored, "approved"),
        "may_withdraw": may_act and stored.entry.status != "withdrawn",
    }
    return render(request, "reports/plan_version.html", {"access": access, "tab": "plan", **context})


def _number(request: Request, name: str, usual: int | None) -> int | None:
    text = query(request, name)
    if text in ("", _DRAFT):
        return None if text else usual
    if not (text.isdecimal() and len(text) < 6):
        raise Http404
    return int(text)


@ship_view()
def comparison(request: Request, access: Access) -> HttpResponse:
    plan = StoredPlan(access)
    numbers = _number(request, "from", plan.latest.number if plan.latest else None), _number(request, "to", None)
    earlier, later = map(plan.edition, numbers)
    context = {
        "earlier": earlier,
        "later": later,
        "choices": [*((str(number), f"Version {number}") for number in plan.versions), (_DRAFT, "Working draft")],
        "chosen": [str(number or _DRAFT) for number in numbers],
        "differences": compare(earlier, later),
        "is_forward": is_forward(earlier, later),
        "grounds": (found := grounds(earlier, later)),
        "needs_assessment": any(ground.needs_assessment for ground in found),
    }
    return render(request, "reports/plan_comparison.html", {"access": access, "tab": "plan", **context})


@ship_view()
def download(request: Request, access: Access, suffix: str, number: int | None = None) -> HttpResponse:
    if suffix not in PLAN_FORMATS:
        raise Http404
    try:
        content = render_plan(StoredPlan(access).edition(number), suffix, _log.warning)
    except MissingLibraryError as error:
        return blocked(request, 503, "This server cannot make PDFs yet", f"Tell whoever runs it: {error}")
    disposition = content_disposition_header(True, f"plan-{access.ship.imo}-{number or _DRAFT}.{suffix}") or ""
    return HttpResponse(content, MEDIA_TYPES[suffix], headers={"Content-Disposition": disposition})
