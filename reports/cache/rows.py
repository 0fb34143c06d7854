"""A fleet's year at a glance, from stored results. A result that is out of date is never shown."""

import hashlib
from collections.abc import Iterable
from datetime import timedelta
from functools import cache
from pathlib import Path
from typing import Any

from django.db.models import (
    BooleanField,
    Case,
    Count,
    Exists,
    F,
    FilteredRelation,
    Max,
    OuterRef,
    Q,
    Subquery,
    Sum,
    Value,
    When,
)
from django.db.models.functions import ExtractYear
from django.utils import timezone

import mrv
from fleet.access import Access
from fleet.clock import year_start
from fleet.models import Engagement, Responsibility, Role, User
from mrv.law import current_law
from mrv.law.amendments import AMENDMENTS
from reports.cache.headlines import PROJECTIONS, REGIME_FIGURES, regime_totals, shown_totals
from reports.submitted import Stage, filings
from voyages.models import Record

SILENT_AFTER = timedelta(hours=48)
SHOWN = {"silent": Q(is_silent=True), "findings": Q(errors__gt=0) | Q(warnings__gt=0)}
_SUMS = ("co2_t", "co2eq_t", "fuel_t", "distance_nm")
FIGURES = (*_SUMS, "errors", "warnings", "obstacle", "calibration_due", *REGIME_FIGURES)


@cache
def program_digest() -> str:
    """Of the library's code and the law's data, so that an upgrade or an amendment renews every result."""
    paths = sorted(path for pattern in ("*.py", "*.toml") for path in Path(mrv.__file__).parent.rglob(pattern))
    amendments = current_law().files.get(AMENDMENTS, b"")
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths) + amendments).hexdigest()


def fleet_rows(user: User, year: int) -> Any:
    """A responsibility for each ship, with FIGURES and PROJECTIONS, which are null unless it `is_current`."""
    own = Responsibility.objects.visible_to(user, year)
    latest = own.order_by().values("ship").annotate(last=Max("id")).values("last")
    rows = Responsibility.objects.filter(pk__in=latest).with_ship_names().select_related("ship", "company")
    rows = rows.annotate(result=FilteredRelation("results", condition=Q(results__year=year)))
    is_current = Q(result__revision=F("ship__revision"), result__program=program_digest())
    # How the ship is doing today is not a verifier's business, nor a former company's.
    watched = Q(pk__isnull=True) if user.role == Role.VERIFIER else Q(end=None)
    reports = Record.objects.filter(ship=OuterRef("ship"), table="log", is_withdrawn=False).order_by("-time")
    start, end = year_start(year), year_start(year + 1)
    given_up = Q(end__lt=end)
    # A result outlives its year, and a projection must not.
    is_running = is_current & ~given_up if timezone.now() < end else Q(pk__isnull=True)
    rows = rows.annotate(
        filing=filings().stage_annotation(year),
        is_given_up=_flag(given_up),
        is_taken_over=_flag(Q(start__gt=start) & ~given_up),
        **{name: Case(When(is_running, then=F(f"result__{name}"))) for name in PROJECTIONS},
        is_current=_flag(is_current),
        is_watched=_flag(watched),
        last_report=Case(When(watched, then=Subquery(reports.values("time")[:1]))),
        **{name: Case(When(is_current, then=F(f"result__{name}"))) for name in FIGURES},
    )
    is_late = ~Exists(reports.filter(time__gte=timezone.now() - SILENT_AFTER))
    return rows.annotate(is_silent=_flag(watched & Q(is_late))).order_by("ship_name", "ship__imo")


def fleet_totals(rows: Any) -> dict[str, Any]:
    """Of `fleet_rows`. The sums, `total_` and a figure's name, are null while any result is `due`."""
    totals = rows.aggregate(
        ships=Count("pk"),
        due=Count("pk", filter=Q(is_current=False)),
        **{name: Count("pk", filter=condition) for name, condition in SHOWN.items()},
        **{f"total_{name}": Sum(name) for name in _SUMS},
        changed_hands=Count("pk", filter=Q(is_given_up=True) | Q(is_taken_over=True)),
        **regime_totals(),
    )
    hidden = [name for name in totals if name.startswith("total_")] + ["ratings", "in_doubt"] if totals["due"] else []
    return shown_totals(totals) | dict.fromkeys(hidden)


def awaiting_review(rows: Iterable[Any], year: int) -> set[int]:
    """The ids of those `fleet_rows` whose submitted report has an opinion that nobody has reviewed."""
    submitted = [row.pk for row in rows if row.filing == Stage.SUBMITTED]
    return filings().awaiting_review(submitted, year)


def _flag(condition: Q) -> Case:
    return Case(When(condition, then=Value(True)), default=Value(False), output_field=BooleanField())


def fleet_years(user: User) -> list[int]:
    """Newest first."""
    if user.role == Role.VERIFIER:
        engaged = Engagement.objects.filter(verifier=user, ended_at=None).values_list("year", flat=True)
        return sorted(set(engaged), reverse=True) or [timezone.now().year]
    return list(range(timezone.now().year, current_law().since("eu_mrv.ships").year - 1, -1))


def ship_years(access: Access) -> list[int]:
    """The years that the user may open and that have records, newest first; else one to begin with."""
    # A row at New Year's midnight only closes the old year.
    closing = ExtractYear(F("time") - timedelta(seconds=1))
    logged = access.ship.records.filter(table="log", is_withdrawn=False).order_by()
    years = {*logged.values_list(closing, flat=True).distinct()} | {year for _, year in access.engaged}
    ends = [timezone.now().year, *((end - timedelta(seconds=1)).year for _, end in access.windows if end)]
    own = sorted((year for year in years if access.responsibility_in(year)), reverse=True)
    return own or [year for year in ends if access.responsibility_in(year)][:1]
