"""A ship's set-up: particulars, plan, sources, tanks and meters."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import content_disposition_header

from fleet import blobs, setups, ships
from fleet.access import Access, require_office
from fleet.clock import aware
from fleet.errors import ConflictError
from fleet.forms import typed
from fleet.forms.base import ReasonForm, reason_field, version_field
from fleet.forms.labels import choice_label, setting_label
from fleet.forms.settings import EQUIPMENT_SECTIONS, NEW_SHIP, SECTIONS, Section, SettingsForm, as_text
from fleet.models import Setup
from fleet.plan_files import has_version_in_force
from fleet.views.base import Request, form_page, page_of, posted, query, ship_view, way_back
from mrv.records.ship_file import SHIP_FILE
from mrv.records.tank_tables import table_path
from mrv.thresholds import not_default

_TABLE_HELP = (
    'CSV or Excel. First Sounding_cm or Ullage_cm, then m³ under "trim 0", "trim 1" and so on, or under Volume_m3.'
)
_ALL_YEARS = "A change applies to all years, past ones too."
_FROM_A_VERSION = "A change here counts only from a new version of the monitoring plan."


def add_ship(request: Request) -> HttpResponse:
    require_office(request.user)
    form = SettingsForm(NEW_SHIP, None, None, *posted(request))
    form.add(
        "start", typed.DayField(label="Responsible from", required=False, help_text="If your company took it over.")
    )

    def save() -> HttpResponse:
        day = form.cleaned_data["start"]
        start = aware(datetime.combine(day, datetime.min.time())) if day else None
        ship = ships.add_ship(form.changes(), start=start, by=request.user)
        messages.success(request, f"{ship} is added. Now add its emission sources, and choose its method.")
        return redirect("setup", ship.imo)

    return form_page(request, form, save, title="Add a ship", submit="Add", back=reverse("fleet"))


@ship_view()
def setup(request: Request, access: Access) -> HttpResponse:
    current = access.setups().latest("version")
    settings = current.settings
    context = {
        "access": access,
        "tab": "setup",
        "setup": current,
        "ship": settings,
        "sections": [
            {"key": key, "title": section.title, "rows": _rows(section, settings)}
            for key, section in SECTIONS.items()
            if key != "checks"
        ],
        "thresholds": not_default(settings.checks),
        "tanks": [(tank, table_path(tank)) for tank in settings.tanks],
        "files": sorted(access.files_of(current).keys() - set(map(table_path, settings.tanks))),
        "engagements": ships.engagements_of(access),
        "periods": access.responsibilities,
        "is_draft": has_version_in_force(access.ship, access.responsibilities[-1]),
        "today": timezone.now().date(),
    }
    return render(request, "fleet/setup.html", context)


def _rows(section: Section, settings: Any) -> list[tuple[str, str]]:
    """What the file sets, and the method in any case."""
    form = SettingsForm(section, section.values(settings), settings)
    given = section.values(settings).model_fields_set | {"method", "density"}
    rows = []
    for key, name in section.names.items():
        if name in given and (value := form.values[key]) not in (None, "", (), {}):
            is_choice = isinstance(form.fields[key], forms.ChoiceField)
            if is_choice and isinstance(value, tuple):
                rows.append((setting_label(key), ", ".join(choice_label(choice, key) for choice in value)))
                continue
            rows.append(
                (
                    setting_label(key),
                    choice_label(value)
                    if is_choice
                    else setups.shown(value)
                    if isinstance(value, bool)
                    else as_text(value),
                )
            )
    return rows


def _edit(
    request: Request, access: Access, build: Callable[..., SettingsForm], save: Callable[..., None], **context: Any
) -> HttpResponse:
    """`build(setup, *data)` makes the form. It is compared with the version that its user saw."""
    ship, sent = access.ship, request.POST.get("version", "")

    def form_for(version: Setup, *data: Any) -> SettingsForm:
        form = build(version, *data)
        form.begin("")
        form.add("reason", reason_field(required=False, help_text="Needed where a value is changed or removed."))
        form.add("version", version_field(version.version))
        return form

    seen = get_object_or_404(access.setups(), version=int(sent)) if sent.isdecimal() else ship.setup
    form = form_for(seen, *posted(request))
    form.focus(query(request, "field"))
    context |= {"access": access, "tab": "setup", "back": way_back(request, reverse("setup", args=[ship.imo]))}

    def saved() -> HttpResponse:
        try:
            save(form, version=seen.version, reason=form.cleaned_data["reason"], by=request.user)
        except ConflictError as conflict:
            merged = form_for(ship.setup, form.data_upon(form_for(ship.setup)))
            merged.refuse(conflict)
            merged.add_error(None, "The form now has those changes and yours. Check it, and save again.")
            return render(request, "fleet/form_page.html", context | {"form": merged}, status=409)
        messages.success(request, "The set-up is saved.")
        return redirect(context["back"])

    return form_page(request, form, saved, **context)


@ship_view(Access.require_management)
def edit_section(request: Request, access: Access, key: str) -> HttpResponse:
    if (section := SECTIONS.get(key)) is None:
        raise Http404

    def build(version: Setup, *data: Any) -> SettingsForm:
        return SettingsForm(section, section.values(version.settings), version.settings, *data)

    def save(form: SettingsForm, **who: Any) -> None:
        changes = form.changes()
        # Saving the form chooses the method that it shows, even the default.
        if key == "plan" and form.cleaned_data["method"]:
            changes["method"] = form.cleaned_data["method"]
        setups.change_settings(access.ship, {section.table: changes} if section.table else changes, **who)

    intro = _when_it_counts(access) if section.table == "plan" else _ALL_YEARS * (section.table == "checks")
    return _edit(request, access, build, save, title=section.title, intro=intro)


def _when_it_counts(access: Access) -> str:
    return _FROM_A_VERSION if has_version_in_force(access.ship) else _ALL_YEARS


def _item(version: Setup, kind: str, name: str) -> Any:
    items = getattr(version.settings, kind) if kind in EQUIPMENT_SECTIONS else ()
    if item := next((item for item in items if item.id == name), None):
        return item
    raise Http404


@ship_view(Access.require_management)
def edit_equipment(request: Request, access: Access, kind: str) -> HttpResponse:
    """The one that `?name=` gives, or a new one."""
    if (section := EQUIPMENT_SECTIONS.get(kind)) is None:
        raise Http404
    name = query(request, "name") or None

    def build(version: Setup, *data: Any) -> SettingsForm:
        form = SettingsForm(section, _item(version, kind, name) if name else None, version.settings, *data)
        if kind == "tanks":
            form.add(
                "table",
                forms.FileField(
                    label="New table" if name else "Table",
                    required=not name,
                    help_text=_TABLE_HELP,
                    widget=forms.FileInput({"class": "wide"}),
                ),
            )
        return form

    def save(form: SettingsForm, **who: Any) -> None:
        file = form.cleaned_data.get("table")
        setups.put_equipment(access.ship, kind, name, form.changes(), table=file and (file.name, file.read()), **who)

    lacks_source = kind == "meters" and not access.ship.setup.settings.sources
    intro = "A meter belongs to an emission source, and this ship has none. Add the source first." * lacks_source
    intro = intro or _FROM_A_VERSION * has_version_in_force(access.ship)
    title = (
        f"{section.title.capitalize()} {name}" if name else f"Add {'an' if kind == 'sources' else 'a'} {section.title}"
    )
    return _edit(request, access, build, save, title=title, intro=intro)


@ship_view(Access.require_management)
def remove(request: Request, access: Access, kind: str) -> HttpResponse:
    ship, name = access.ship, query(request, "name")
    if kind != "files":
        _item(ship.setup, kind, name)
    elif name not in ship.setup.files:
        raise Http404
    form = ReasonForm(*posted(request), version=ship.setup.version)

    def save() -> HttpResponse:
        if kind == "files":
            setups.remove_file(ship, name, **form.cleaned_data, by=request.user)
        else:
            setups.remove_equipment(ship, kind, name, **form.cleaned_data, by=request.user)
        messages.success(request, f"{name} is removed. The set-up's history keeps it.")
        return redirect("setup", ship.imo)

    intro = "Whatever has readings must stay listed, even when it is out of use."
    intro += f" {_FROM_A_VERSION}" * (kind != "files" and has_version_in_force(ship))
    back = reverse("setup", args=[ship.imo])
    return form_page(
        request, form, save, access=access, tab="setup", title=f"Remove {name}", intro=intro, submit="Remove", back=back
    )


@ship_view()
def history(request: Request, access: Access) -> HttpResponse:
    page = page_of(request, access.setups().select_related("by").order_by("-version"), 20)
    earlier = {own.version: own for own in access.setups().filter(version__in=[own.version - 1 for own in page])}
    versions = [
        (
            own,
            [
                (path, setups.shown(old), setups.shown(new))
                for path, old, new in setups.differences(earlier[own.version - 1], own.text, own.files)
            ]
            if own.version - 1 in earlier
            else [],
        )
        for own in page
    ]
    return render(
        request, "fleet/setup_history.html", {"access": access, "tab": "setup", "page": page, "versions": versions}
    )


@ship_view()
def setup_file(request: Request, access: Access, version: int, name: str) -> HttpResponse:
    own = get_object_or_404(access.setups(), version=version)
    if name != SHIP_FILE and name not in access.files_of(own):
        raise Http404
    content = own.text.encode() if name == SHIP_FILE else blobs.load(own.files[name])
    disposition = content_disposition_header(True, name.rpartition("/")[2]) or ""
    return HttpResponse(content, "application/octet-stream", headers={"Content-Disposition": disposition})
