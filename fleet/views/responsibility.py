"""Handing a ship over, and engaging its verifiers."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone

from fleet import ships
from fleet.access import Access, require_office
from fleet.forms.base import ReasonForm
from fleet.forms.company import EngagementForm, HandoverForm
from fleet.models import User
from fleet.views.base import Request, form_page, posted, ship_view


def _office(access: Access) -> None:
    require_office(access.user)


def _done(request: Request, access: Access, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("setup", access.ship.imo)


def _page(access: Access, title: str, intro: str, submit: str) -> dict[str, Any]:
    back = reverse("setup", args=[access.ship.imo])
    return {"access": access, "tab": "setup", "title": title, "intro": intro, "submit": submit, "back": back}


@ship_view(_office)
def hand_over(request: Request, access: Access) -> HttpResponse:
    form = HandoverForm(*posted(request))

    def save() -> HttpResponse:
        ships.hand_over(access, at=form.moment(), to=form.cleaned_data["to"], reason=form.cleaned_data["reason"])
        return _done(request, access, "The handover is recorded. Your company keeps its own period, to read.")

    intro = (
        "After this your company enters nothing more for the ship, and its officers lose it, so complete the records "
        "first. The next company reads the whole year of the handover, since it files that year's report."
    )
    return form_page(request, form, save, **_page(access, "Hand the ship over", intro, "Hand over"))


@ship_view(_office)
def take_back(request: Request, access: Access) -> HttpResponse:
    form = HandoverForm(*posted(request))
    del form.fields["to"]

    def save() -> HttpResponse:
        ships.take_back(access, at=form.moment(), reason=form.cleaned_data["reason"])
        return _done(request, access, "The ship is your company's again.")

    intro = (
        "For a ship bought back from a company that does not keep its ships here. Your company files the whole year, "
        "so add that company's records of the year afterwards."
    )
    return form_page(request, form, save, **_page(access, "Take the ship back", intro, "Take back"))


@ship_view(_office)
def cancel_handover(request: Request, access: Access) -> HttpResponse:
    form = ReasonForm(*posted(request))

    def save() -> HttpResponse:
        ships.cancel_handover(access, reason=form.cleaned_data["reason"])
        messages.success(request, f"The handover of {access.ship} is undone.")
        return redirect("fleet")

    intro = "For a handover recorded by mistake. The ship goes back to the company that had it."
    return form_page(request, form, save, **_page(access, "Undo the handover", intro, "Undo"))


@ship_view(_office)
def engage(request: Request, access: Access) -> HttpResponse:
    form = EngagementForm(*posted(request), initial={"year": timezone.now().year - 1})

    def save() -> HttpResponse:
        engagement = ships.engage(access, **form.cleaned_data)
        return _done(request, access, f"{engagement.verifier} can now read {engagement.year}.")

    invited = User.objects.filter(invited_by=request.user.company, is_active=True).values_list("username", flat=True)
    known = f" Your company has invited: {', '.join(invited)}." if invited else " Your administrator can invite one."
    intro = f"The verifier reads this ship's report and records of that year, and changes nothing.{known}"
    return form_page(request, form, save, **_page(access, "Engage a verifier", intro, "Engage"))


@ship_view(_office)
def end_engagement(request: Request, access: Access, pk: int) -> HttpResponse:
    engagement, form = get_object_or_404(ships.engagements_of(access), pk=pk), ReasonForm(*posted(request))

    def save() -> HttpResponse:
        ships.end_engagement(access, engagement, reason=form.cleaned_data["reason"])
        return _done(request, access, "The engagement is ended.")

    intro = f"{engagement.verifier} will no longer see {engagement.year}."
    return form_page(request, form, save, **_page(access, "End the engagement", intro, "End it"))
