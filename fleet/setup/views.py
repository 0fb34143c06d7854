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

from fleet.access import Access, require_office
from fleet.clock import aware
from fleet.errors import ConflictError
from fleet.infrastructure import blobs
from fleet.models import Setup, Ship
from fleet.setup import services as setups
from fleet.setup.dating import WHO_FILES, Timing
from fleet.setup.effects import save_once_seen
from fleet.setup.forms import EQUIPMENT_SECTIONS, NEW_SHIP, SECTIONS, Section, SettingsForm, as_text
from fleet.setup.labels import choice_label, setting_label
from fleet.setup.plan_files import has_version_in_force
from fleet.setup.timing import ask_timing, timing_of, with_kept_table
from fleet.ships import services as ships
from fleet.web import typed
from fleet.web.forms import reason_field, version_field
from fleet.web.views import Request, form_page, page_of, posted, query, ship_view, way_back
from mrv.records.formats.file_names import SHIP_FILE
from mrv.records.parsing.tank_tables import table_path, table_paths
from mrv.records.settings import ship as library
from mrv.records.settings.base import Settings
from mrv.thresholds import not_default
from mrv.times import spoken

_TABLE_HELP = (
    'CSV or Excel. First Sounding_cm or Ullage_cm, then m³ under "trim 0", "trim 1" and so on, or under Volume_m3.'
)
_FORM_PAGE = "fleet/setup_form.html"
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
        "earlier": [
            (entry, _earlier_title(entry, settings), setups.earlier_value(entry), _earlier_name(entry))
            for entry in sorted(settings.earlier, key=lambda entry: entry.until, reverse=True)
        ],
        "files": sorted(access.files_of(current).keys() - table_paths(settings)),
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
    """`build(setup, *data)` makes the form. It is compared with the version that its user saw.

    `save(ship, form, ...)` stands only once the user has seen what it does to each year's figures.
    """
    ship, sent = access.ship, request.POST.get("version", "")
    has_past = ship.records.exists()

    def form_for(version: Setup, *data: Any) -> SettingsForm:
        form = build(version, *data)
        if is_dated and (has_past or until):
            ask_timing(form, until)
        form.begin("")
        form.add("reason", reason_field(required=False, help_text="Needed where a value is changed or removed."))
        form.add("version", version_field(version.version))
        return form

    seen = get_object_or_404(access.setups(), version=int(sent)) if sent.isdecimal() else ship.setup
    form = form_for(seen, *with_kept_table(request))
    form.focus(query(request, "field"))
    context |= {"access": access, "tab": "setup", "back": way_back(request, reverse("setup", args=[ship.imo]))}

    def change(fresh: Access) -> None:
        who = {"reason": form.cleaned_data["reason"], "by": request.user}
        save(fresh.ship, form, version=seen.version, timing=timing_of(form), **who)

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


@ship_view(Access.require_management)
def edit_section(request: Request, access: Access, key: str) -> HttpResponse:
    if (section := SECTIONS.get(key)) is None:
        raise Http404

    def build(version: Setup, *data: Any) -> SettingsForm:
        return SettingsForm(section, section.values(version.settings), version.settings, *data)

    def save(ship: Ship, form: SettingsForm, **who: Any) -> None:
        changes = form.changes()
        # Saving the form chooses the method that it shows, even the default.
        if key == "plan" and form.cleaned_data["method"]:
            changes["method"] = form.cleaned_data["method"]
        setups.change_settings(ship, {section.table: changes} if section.table else changes, **who)

    intro = ""
    if section.table == "checks":
        intro = _ALL_YEARS
    elif f"{section.table}." in WHO_FILES:
        intro = "A change applies to every report that is not submitted yet."
    elif section.table == "plan" and has_version_in_force(access.ship):
        intro = _FROM_A_VERSION
    return _edit(request, access, build, save, is_dated=not intro, title=section.title, intro=intro)


@ship_view(Access.require_management)
def edit_earlier(request: Request, access: Access) -> HttpResponse:
    """The earlier value that `?name=` gives, as the set-up page lists it."""
    settings, name = access.ship.setup.settings, query(request, "name")
    position = next((at for at, entry in enumerate(settings.earlier) if _earlier_name(entry) == name), None)
    if position is None:
        messages.warning(request, "That earlier value has been changed or removed since you opened the page.")
        return redirect("setup", access.ship.imo)
    entry = settings.earlier[position]

    def save(ship: Ship, form: SettingsForm, **who: Any) -> None:
        setups.change_earlier(ship, position, **who)

    title = _earlier_title(entry, settings)
    intro = (
        f'This is on record as "{setups.earlier_value(entry)}" until {spoken(entry.until)} UTC. Give another time, or '
        "say that it was wrong: then the next value holds for that time too."
    )
    return _edit(request, access, _no_settings, save, is_dated=True, until=entry.until, title=title, intro=intro)


def _earlier_name(entry: library.Earlier) -> str:
    return f"{entry.section}.{entry.name}.{entry.setting}.{entry.until.isoformat()}"


def _earlier_title(entry: library.Earlier, settings: library.Ship) -> str:
    table, _, key = entry.setting.rpartition(".")
    parts = []
    if entry.section:
        parts.append(f"{EQUIPMENT_SECTIONS[entry.section].title.capitalize()} {entry.name_in(settings)}")
    elif table in SECTIONS:
        parts.append(SECTIONS[table].title)
    if key:
        parts.append(setting_label(key))
    return ": ".join(parts)


def _no_settings(version: Setup, *data: Any) -> SettingsForm:
    return SettingsForm(Section("", Settings), None, None, *data)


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
            help_text = _TABLE_HELP
            if file := form.files.get("table"):
                help_text = f"You have sent {file.name}. It is used unless you choose another file."
            label, widget = "New table" if name else "Table", forms.FileInput({"class": "wide"})
            form.add("table", forms.FileField(label=label, required=not name, help_text=help_text, widget=widget))
            form.add("kept_table", forms.CharField(required=False, widget=forms.HiddenInput))
        if name and kind != "sources":
            form.fields["id"].help_text = "If you rename it, its readings follow."
        return form

    def save(ship: Ship, form: SettingsForm, **who: Any) -> None:
        file = form.cleaned_data.get("table")
        setups.put_equipment(ship, kind, name, form.changes(), table=file and (file.name, file.read()), **who)

    has_version, intro = has_version_in_force(access.ship), ""
    if kind == "meters" and not access.ship.setup.settings.sources:
        intro = "A meter belongs to an emission source, and this ship has none. Add the source first."
    elif has_version:
        intro = _FROM_A_VERSION
    title = (
        f"{section.title.capitalize()} {name}" if name else f"Add {'an' if kind == 'sources' else 'a'} {section.title}"
    )
    is_dated = not has_version and bool(name or kind != "tanks")
    return _edit(request, access, build, save, is_dated=is_dated, title=title, intro=intro)


@ship_view(Access.require_management)
def remove(request: Request, access: Access, kind: str) -> HttpResponse:
    name = query(request, "name")
    if kind != "files":
        _item(access.ship.setup, kind, name)
    elif name not in access.ship.setup.files:
        raise Http404

    def save(ship: Ship, form: SettingsForm, timing: Timing, **who: Any) -> None:
        if kind == "files":
            setups.remove_file(ship, name, **who)
        else:
            setups.remove_equipment(ship, kind, name, timing=timing, **who)

    has_version = has_version_in_force(access.ship)
    intro = "Whatever has readings must stay listed, even when it is out of use."
    if kind != "files" and has_version:
        intro += f" {_FROM_A_VERSION}"
    is_dated = kind in ("sources", "meters") and not has_version
    page = {"title": f"Remove {name}", "intro": intro, "submit": "Remove"}
    done = f"{name} is removed. The set-up's history keeps it."
    return _edit(request, access, _no_settings, save, is_dated=is_dated, until=None, done=done, **page)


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
