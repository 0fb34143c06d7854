"""The deadlines of a person's fleet in the coming twelve months."""

from datetime import timedelta

from django.utils import timezone

from fleet.models import Responsibility, User
from mrv.law import current_law
from mrv.regimes import Deadline
from mrv.regimes.eu_mrv.deadlines import partial_report_due, year_deadlines
from mrv.regimes.fueleu.deadlines import transfer_report_due
from mrv.regimes.registry import regime_deadlines
from reports.cache.rows import fleet_rows

_LOOK_AHEAD = timedelta(days=365)
_CALIBRATION_NOTICE = timedelta(days=60)
_SHIPS_NAMED = 5
_YEARS_OPEN = 3  # The UK's first allowances are due in the second year after the emissions.


def coming_deadlines(user: User, year: int, most_ships: int | None = _SHIPS_NAMED) -> list[Deadline]:
    """Return the deadlines in order. Calibrations come from the results of `year`, and stay listed when overdue."""
    today = timezone.now().date()
    law = current_law()
    deadlines = _handover_deadlines(user, most_ships)
    for reporting_year in range(today.year - _YEARS_OPEN, today.year + 1):
        deadlines += year_deadlines(reporting_year, law)
        deadlines += regime_deadlines(reporting_year, law)
    coming = [deadline for deadline in deadlines if today <= deadline.day <= today + _LOOK_AHEAD]

    to_calibrate = fleet_rows(user, year).filter(is_watched=True, calibration_due__lte=today + _CALIBRATION_NOTICE)
    for row in to_calibrate.order_by("calibration_due")[:most_ships]:
        coming.append(Deadline(row.calibration_due, f"Calibration of a meter on {row.ship}"))
    return sorted(coming)


def _handover_deadlines(user: User, most_ships: int | None) -> list[Deadline]:
    handed_over = Responsibility.objects.visible_to(user).filter(end__gte=timezone.now() - _LOOK_AHEAD)
    deadlines = []
    for responsibility in handed_over.select_related("ship")[:most_ships]:
        assert responsibility.end
        for due_day, document in ((partial_report_due, "partial report"), (transfer_report_due, "FuelEU data")):
            day = due_day(responsibility.end.date(), current_law())
            if day:
                deadlines.append(Deadline(day, f"Verified {document} of {responsibility.known_ship}"))
    return deadlines
