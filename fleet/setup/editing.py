"""The page on which any part of the set-up is changed. It shows what a change does to the figures before saving it."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from fleet.access import Access
from fleet.errors import ConflictError
from fleet.models import Setup
from fleet.setup.effects import save_once_seen
from fleet.setup.forms import SettingsForm
from fleet.setup.timing import ask_timing, timing_of, with_kept_table
from fleet.web.forms import reason_field, version_field
from fleet.web.views import Request, form_page, query, way_back

_FORM_PAGE = "fleet/setup_form.html"


def editing_page(
    request: Request,
    access: Access,
    build: Callable[..., SettingsForm],
    save: Callable[..., None],
    *,
    is_dated: bool,
    until: datetime | None = None,
    done: str = "The set-up is saved.",
    **context: Any,
) -> HttpResponse:
    """Show and save the form that `build(setup, *data)` makes. It is compared with the version that its user saw.

    What `save(ship, form, ...)` does is kept only once the user has seen its effect on each year's figures.
    """
    ship, sent = access.ship, request.POST.get("version", "")
    has_past = ship.has_records()

    def form_for(version: Setup, *data: Any) -> SettingsForm:
        form = build(version, *data)
        if is_dated and (has_past or until):
            ask_timing(form, until)
        form.begin("")
        form.add("reason", reason_field(required=False, help_text="Needed if you change or remove a value."))
        form.add("version", version_field(version.version))
        return form

    seen = get_object_or_404(access.setups(), version=int(sent)) if sent.isdecimal() else ship.setup
    form = form_for(seen, *with_kept_table(request))
    form.focus(query(request, "field"))
    context |= {"access": access, "tab": "setup", "back": way_back(request, reverse("setup", args=[ship.imo]))}

    def change(fresh: Access) -> None:
        reason = form.cleaned_data["reason"]
        save(fresh.ship, form, version=seen.version, timing=timing_of(form), reason=reason, by=request.user)

    def saved() -> HttpResponse:
        shown, only_show = request.POST.get("seen_effects", ""), "only_show" in request.POST
        try:
            effects = save_once_seen(access, change, seen=shown, only_show=only_show)
        except ConflictError as conflict:
            merged = form_for(ship.setup, form.data_upon(form_for(ship.setup)), form.files)
            merged.refuse(conflict)
            merged.add_error(None, "The form now has those changes and yours. Check it, and save again.")
            return render(request, _FORM_PAGE, context | {"form": merged}, status=409)
        if effects:
            return render(request, _FORM_PAGE, context | {"form": form, "effects": effects})
        messages.success(request, done)
        return redirect(context["back"])

    return form_page(request, form, saved, _FORM_PAGE, **context)
