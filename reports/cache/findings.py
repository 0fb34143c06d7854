"""The errors and warnings of all of a person's ships, kept with the results so that no report is made to list them."""

from collections.abc import Iterable
from typing import Any

from django.db.models import F, QuerySet

from fleet.clock import aware, naive
from mrv.findings import Finding, catalogue
from mrv.findings.place import Place
from mrv.report import finding_fields
from reports.models import Alarm, Result
from voyages.store.findings import Line

STATES = {"open": "open", "explained": "explained", "all": "open and explained"}
_IN_COLUMNS = ("check", "severity", "time", "at_stake_t", "place")


def replace_alarms(result: Result, lines: Iterable[Line]) -> None:
    result.alarms.all().delete()
    Alarm.objects.bulk_create(
        Alarm(
            result=result,
            check_name=line.finding.check,
            severity=line.finding.severity,
            time=aware(line.finding.time) if line.finding.time else None,
            at_stake_t=line.finding.at_stake_t,
            details=_details(line.finding),
            record=line.record,
            explained=line.explained,
        )
        for line in lines
    )


def _details(finding: Finding) -> dict[str, Any]:
    """Return the published fields that have no column of their own."""
    details = {name: value for name, value in finding_fields(finding).items() if name not in _IN_COLUMNS}
    return details | {"file": finding.place.file, "row": finding.place.row}


def alarms_of(rows: Any, year: int, *, imo: int | None = None, check: str = "", state: str = "all") -> QuerySet[Alarm]:
    """Of those of the fleet's `rows` that are current, with the most tonnes at stake first."""
    current = rows.filter(is_current=True, **({"ship__imo": imo} if imo else {}))
    found = Alarm.objects.filter(result__year=year, result__responsibility__in=current.values("pk"))
    if check:
        found = found.filter(check_name=check)
    if state != "all":
        found = found.filter(explained__isnull=state == "open")
    found = found.select_related("result__responsibility__ship", "record__file", "explained__by", "explained__record")
    return found.order_by("-at_stake_t", "severity", F("time").desc(nulls_last=True), "result", "pk")


def as_line(alarm: Alarm) -> Line:
    details = dict(alarm.details)
    details["place"] = Place(details.pop("file", ""), details.pop("row", 0))
    columns: dict[str, Any] = {
        "check": catalogue.BY_ID[alarm.check_name],
        "severity": alarm.severity,
        "at_stake_t": alarm.at_stake_t,
    }
    finding = Finding(time=naive(alarm.time) if alarm.time else None, **columns | details)
    own = alarm.result.responsibility
    return Line(own.known_ship, alarm.result.year, finding, alarm.record, alarm.explained, own.end is None)
