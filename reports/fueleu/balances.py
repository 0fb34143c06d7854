"""Each ship's FuelEU balance by year, kept so that a page need not calculate it again."""

import logging
from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from django.urls import reverse

from fleet.clock import year_start
from fleet.errors import reasons_of
from fleet.infrastructure.jobs import Parts, Progress, job
from fleet.infrastructure.outages import DATABASE_OUTAGES
from fleet.models import Responsibility, User
from mrv.law import current_law
from mrv.records.ship_records import Records
from mrv.report import make_report
from mrv.times import Period
from reports.cache.rows import program_digest
from reports.documents.standings import standings_in
from reports.frozen import chosen_revision, figures_of
from reports.models import FuelEuBalance, FuelEuDecision
from reports.submitted import SubmittedRevision
from voyages.store.calculation import NO_REPORT, draft_of_all_years

_KEPT = ("balance_t", "energy_mj", "intensity_g_mj", "has_records")
_log = logging.getLogger(__name__)


def first_year() -> int:
    return current_law().since("fueleu.ships").year


def answers_for(responsibility: Responsibility, year: int) -> bool:
    """The company that has the ship on 31 December does, for all of the year (Article 15)."""
    start, end, new_year = responsibility.start, responsibility.end, year_start(year + 1)
    return (start is None or start < new_year) and (end is None or end >= new_year)


def balances_of(user: User, year: int) -> list[FuelEuBalance]:
    """The company's, up to that year or its last decision. One that is not current is unsaved, and has no figures."""
    last = max(
        [year, *FuelEuDecision.objects.filter(company=user.company, withdrawal=None).values_list("year", flat=True)]
    )
    own = Responsibility.objects.visible_to(user).select_related("ship").order_by("ship__name", "ship__imo")
    stored = FuelEuBalance.objects.filter(responsibility__in=own, program=program_digest())
    current = {(each.responsibility_id, each.year, each.revision): each for each in stored}
    found = []
    for responsibility in own:
        for of in filter(partial(answers_for, responsibility), range(first_year(), last + 1)):
            found.append(current.get((responsibility.pk, of, responsibility.ship.revision)) or FuelEuBalance(year=of))
            found[-1].responsibility = responsibility
    return found


def renewed_balances(user: User, year: int) -> list[FuelEuBalance]:
    balances, read, records = balances_of(user, year), None, None
    for done, own in enumerate(balances):
        if own.pk is None:
            responsibility = own.responsibility
            if records is None or responsibility is not read:  # once for all of a ship's years
                read, records = responsibility, cache(partial(_records, responsibility))
            balances[done] = _stored(responsibility, own.year, records)
    return balances


@job("calculate-fueleu-balances")
def calculate_balances(user: User, progress: Progress, year: int) -> Parts:
    due = defaultdict[Responsibility, list[int]](list)
    for own in balances_of(user, year):
        if own.pk is None:
            due[own.responsibility].append(own.year)
    parts = [(own.known_ship.name, {"responsibility_id": own.pk, "years": years}) for own, years in due.items()]
    return Parts(calculate_ship_balances, parts, reverse("fueleu-fleet", args=[year]))


@job("calculate-ship-fueleu-balances")
def calculate_ship_balances(user: User, progress: Progress, responsibility_id: int, years: list[int]) -> None:
    own = Responsibility.objects.select_related("ship").get(pk=responsibility_id)
    current = FuelEuBalance.objects.filter(responsibility=own, revision=own.ship.revision, program=program_digest())
    records = cache(partial(_records, own))
    for year in set(years) - set(current.values_list("year", flat=True)):
        _stored(own, year, records)


def _records(responsibility: Responsibility) -> Records:
    return draft_of_all_years(responsibility).records()


def _stored(responsibility: Responsibility, year: int, records: Callable[[], Records]) -> FuelEuBalance:
    ship, frozen = responsibility.ship, chosen_revision(responsibility, year)
    values: dict[str, Any] = {"figures": None, "obstacle": "", "frozen_number": frozen.number if frozen else None}
    try:
        values |= _figures(frozen, year, records)
    except NO_REPORT as error:
        values["obstacle"] = reasons_of(error)[0] if ship.records.exists() else "No records yet"
    except DATABASE_OUTAGES:
        raise
    except Exception:
        # Stored all the same, or every visit would start it again.
        _log.exception("The FuelEU balance of IMO %s for %s failed.", ship.imo, year)
        values["obstacle"] = "The program failed on this ship. The server's log has the cause."
    values |= {"revision": ship.revision, "program": program_digest()}
    stored, _ = FuelEuBalance.objects.update_or_create(responsibility=responsibility, year=year, defaults=values)
    stored.responsibility = responsibility
    return stored


def _figures(frozen: SubmittedRevision | None, year: int, records: Callable[[], Records]) -> dict[str, Any]:
    report = figures_of(frozen) if frozen else make_report(records(), Period.of_year(year)).as_dict()
    if (section := report["fueleu"]) is None:
        return {"obstacle": report["not_covered"]["fueleu"]}
    if section["partial"]:
        return {"obstacle": "The submitted report covers only part of the year. Open a new revision of it."}
    figures = {name: section[name] for name in _KEPT}
    if standing := standings_in(report).get("fueleu"):
        figures |= {"standing": standing.level.value, "standing_reason": standing.reason}
    return {"figures": figures}
