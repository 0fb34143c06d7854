"""Handing a ship over, and engaging its verifiers."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone

from fleet.access import Access, require_office
from fleet.models import User
from fleet.people.forms import EngagementForm, HandoverAnswerForm, HandoverForm
from fleet.ships import services as ships
from fleet.web.forms import ReasonForm
from fleet.web.views import Request, form_page, posted, ship_view
from mrv.times import spoken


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
        message = "The handover is recorded. Your company keeps its own period, to read."
        if form.cleaned_data["to"]:
            message += " You can undo the handover until the next company accepts it."
        return _done(request, access, message)

    intro = (
        "After this your company enters nothing more for the ship, and its officers lose it, so complete the records "
        "first. Once the next company accepts, it reads the whole year of the handover, since it files that year's "
        "report."
    )
    return form_page(request, form, save, **_page(access, "Hand the ship over", intro, "Hand over"))


def answer_handover(request: Request, pk: int) -> HttpResponse:
    offer, form = get_object_or_404(ships.offers_to(request.user), pk=pk), HandoverAnswerForm(*posted(request))
    assert offer.end

    def save() -> HttpResponse:
        if form.cleaned_data["answer"] == "decline":
            ships.decline_handover(offer, reason=form.cleaned_data["reason"], by=request.user)
            messages.success(request, f"The handover of {offer.ship} is declined.")
            return redirect("fleet")
        ships.accept_handover(offer, by=request.user)
        messages.success(request, f"{offer.ship} is your company's ship. Check its owner, contact and verifier.")
        return redirect("setup", offer.ship.imo)

    intro = (
        f"{offer.company} has handed over {offer.ship} (IMO {offer.ship.imo}) on {spoken(offer.end)} UTC. If you "
        f"accept, your company answers for the ship from that time, and files its report for {offer.end.year}."
    )
    return form_page(request, form, save, title=f"Take over {offer.ship}", intro=intro, back=reverse("fleet"))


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

    intro = (
        "For a handover recorded by mistake. The ship goes back to its earlier company, with the set-up that it had."
    )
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
