"""What a person's fleet has due within a year."""

from datetime import timedelta

from django.utils import timezone

from fleet.models import Responsibility, User
from mrv.law import current_law
from mrv.regimes import regime_deadlines
from mrv.regimes.eu_mrv.deadlines import Deadline, partial_report_due, year_deadlines
from mrv.regimes.fueleu.deadlines import transfer_report_due
from reports.cache.rows import fleet_rows

_LOOK_AHEAD, _CALIBRATION_NOTICE, _SHIPS_NAMED = timedelta(days=365), timedelta(days=60), 5
_YEARS_OPEN = 3  # the UK's first allowances are due in the second year after theirs


def coming_deadlines(user: User, year: int, most_ships: int | None = _SHIPS_NAMED) -> list[Deadline]:
    today, law = timezone.now().date(), current_law()
    years = range(today.year - _YEARS_OPEN, today.year + 1)
    found = [deadline for past in years for deadline in (*year_deadlines(past, law), *regime_deadlines(past, law))]
    handed_over = Responsibility.objects.visible_to(user).filter(end__gte=timezone.now() - _LOOK_AHEAD)
    for responsibility in handed_over.select_related("ship")[:most_ships]:
        for due, what in ((partial_report_due, "partial report"), (transfer_report_due, "FuelEU data")):
            if responsibility.end and (day := due(responsibility.end.date(), law)):
                found.append(Deadline(day, f"Verified {what} of {responsibility.known_ship}"))
    found = [deadline for deadline in found if today <= deadline.day <= today + _LOOK_AHEAD]
    meters = fleet_rows(user, year).filter(is_watched=True, calibration_due__lte=today + _CALIBRATION_NOTICE)
    found += [
        Deadline(row.calibration_due, f"Calibration of a meter on {row.ship}")
        for row in meters.order_by("calibration_due")[:most_ships]
    ]
    return sorted(found)
