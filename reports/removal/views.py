"""Removing a ship that was added by mistake."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from fleet.access import Access
from fleet.web.forms import ReasonForm
from fleet.web.views import Request, form_page, posted, ship_view
from reports.removal import services
from voyages.store.paging import RecordList
from voyages.store.selection import EVERYTHING


@ship_view(Access.require_management)
def remove_ship(request: Request, access: Access) -> HttpResponse:
    ship = access.ship
    form = ReasonForm(*posted(request))

    def save() -> HttpResponse:
        services.remove_ship(access, reason=form.cleaned_data["reason"])
        messages.success(request, f"{ship} is removed.")
        return redirect("fleet")

    intro = "Use this for a ship that was added by mistake, such as with a wrong IMO number. Nobody can open it again."
    count = RecordList.of(ship, EVERYTHING).counting().count()
    if count:
        intro += f" It has {count:,} records. To use them under the right number, first download its folder, in Files."
    return form_page(
        request,
        form,
        save,
        access=access,
        tab="setup",
        title=f"Remove {ship}",
        intro=services.obstacle_to_removal(ship) or intro,
        submit="Remove the ship",
        back=reverse("setup", args=[ship.imo]),
    )
