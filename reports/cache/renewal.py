"""The job that renews stored results. It has a part for each ship whose records, plan or law have changed."""

from django.db.models import Exists
from django.urls import reverse

from fleet.infrastructure.jobs import Parts, Progress, job, start_job
from fleet.models import Job, Responsibility, User
from reports.cache.rows import fleet_rows
from reports.cache.staleness import current_results
from reports.cache.storing import store_result


def renew_results(user: User, year: int) -> Job | None:
    """Start the job if any result of the user's fleet is out of date."""
    if not fleet_rows(user, year).filter(is_current=False).exists():
        return None
    return start_job(calculate_fleet, title=f"Calculating {year}", by=user, year=year)


@job("calculate-fleet")
def calculate_fleet(user: User, progress: Progress, year: int) -> Parts:
    out_of_date = fleet_rows(user, year).filter(is_current=False).values_list("ship_name", "pk")
    parts = [(name, {"responsibility_id": pk, "year": year}) for name, pk in out_of_date]
    return Parts(calculate_ship, parts, f"{reverse('fleet')}?year={year}")


@job("calculate-ship")
def calculate_ship(user: User, progress: Progress, responsibility_id: int, year: int) -> None:
    renew_result(responsibility_id, year)


def renew_result(responsibility_id: int, year: int) -> None:
    """Renew one result, unless another job has done so in the meantime.

    The ship is read here, since a result is stored under the revision that was read with it.
    """
    current = current_results().filter(responsibility=responsibility_id, year=year)
    responsibility = (
        Responsibility.objects.select_related("ship").filter(~Exists(current), pk=responsibility_id).first()
    )
    if responsibility:
        store_result(responsibility, year)
