"""What a new revision changes, and which records cause it."""

import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from django.db.models import Q

from filing.models import Revision
from filing.revisions.sheet import Line, changed_lines, entry_sheet
from filing.schemes.ship.evidence import Evidence
from fleet.errors import ConflictError
from fleet.setup.differences import flattened, shown
from mrv import __version__
from mrv.evidence.comparing import Difference, agree, differences
from mrv.evidence.manifest import SHIP
from mrv.evidence.replay import law_of, results_of
from mrv.evidence.unpacking import Pack
from mrv.law import current_law
from mrv.records import schema
from mrv.records.formats.file_names import SHIP_FILE
from mrv.records.labels import record_title
from mrv.records.parsing.rows import Cells, row_time
from mrv.regimes.registry import regimes
from mrv.report import Report, make_report
from mrv.times import stamp
from mrv.verification.materiality import reported_totals
from reports.documents.emissions.parts import report_parts
from reports.frozen import figures_of, frozen_report, is_replayable, pack_of, ship_of
from voyages.imports.summary import changed_cells
from voyages.models import Record, RecordVersion
from voyages.store.calculation import NO_REPORT
from voyages.store.visibility import company_records

_RECORDS_LISTED, _EFFECTS_WORKED_OUT = 500, 20
# What Parts A and B of the report say of the ship. report.json does not hold these.
_PARTY = {"name", "imo_number", "address", "place_of_business"}
_PARTICULARS: dict[str, Any] = {
    **dict.fromkeys(("port_of_registry", "home_port", "flag", "type", "gross_tonnage", "deadweight_t"), True),
    **dict.fromkeys(("ice_class", "contact", "verifier"), True),
    "owner": _PARTY,
    "company": _PARTY,
}


def differences_since(previous: Revision, report: Report) -> list[Difference]:
    """In the whole report: every regime's figures, and the ship's particulars."""
    filed_ship = frozen_report(previous).ship if is_replayable(previous) else ship_of(previous)
    before = figures_of(previous) | {"ship": filed_ship.model_dump(include=_PARTICULARS)}
    after = report.figures() | {"ship": report.ship.model_dump(include=_PARTICULARS)}
    # A plan goes on through its assessment and approval after the report is filed.
    changed = differences(before, after, is_same_program=False)
    return [difference for difference in changed if not difference.path.endswith(".status")]


def changes_since(previous: Revision, evidence: Evidence) -> dict[str, Any]:
    pack, report = pack_of(previous), evidence.report
    if report.mrv is None:
        raise ConflictError(f"No report is due any more. {report.not_covered['mrv']}")
    records = list(_changed_records(previous, evidence))
    lines = [_line(record, versions, was) for record, versions, was in records[:_RECORDS_LISTED]]
    if len(records) <= _EFFECTS_WORKED_OUT:
        for line, (record, _, was) in zip(lines, records, strict=True):
            line["effects"] = _effects(evidence, record, was)
    changed, settings = differences_since(previous, report), _settings(pack, evidence, previous)
    if changed:
        settings += _law_and_program(pack)
    return {
        "figures": changed_lines(_filed_sheet(previous), entry_sheet(report_parts(report))),
        "regimes": _regimes(changed),
        "voyages": _voyages(results_of(pack)["mrv"], report.mrv or {}),
        "record_count": len(records),
        "records": lines,
        "settings": settings,
    }


def _filed_sheet(previous: Revision) -> list[Line]:
    """In this program's words if possible, so that a line which was only renamed or added is no change."""
    if is_replayable(previous):
        return entry_sheet(report_parts(frozen_report(previous)))
    return previous.sheet


def _changed_records(
    previous: Revision, evidence: Evidence
) -> Iterator[tuple[Record, list[RecordVersion], Cells | None]]:
    """Each with its versions since, and its cells in the previous revision if it counted in that."""
    ship, period = evidence.draft.ship, previous.period
    since = Q(id__gt=previous.last_change, id__lte=evidence.last_change)
    touched = ship.records.filter(pk__in=RecordVersion.objects.filter(since, record__ship=ship).values("record"))
    chosen = set(touched.filter(evidence.chosen).values_list("pk", flat=True))
    candidates = touched.filter(Q(pk__in=touched.filter(evidence.chosen)) | Q(version__gt=1))
    assert previous.responsibility
    candidates = candidates.filter(company_records(previous.responsibility))
    for record in candidates.select_related("file").prefetch_related("versions__by"):
        versions = list(record.versions.all())
        earlier = [version for version in versions if version.pk <= previous.last_change]
        was = earlier[-1].cells if earlier and not earlier[-1].is_withdrawn else None
        time = row_time(schema.BY_NAME[record.table], was or {})
        counted = record.pk in chosen or (time and period.start <= time <= period.end)
        if counted and was != (None if record.is_withdrawn else record.cells):
            yield record, versions[len(earlier) :], was


def _line(record: Record, versions: list[RecordVersion], was: Cells | None) -> dict[str, Any]:
    return {
        "record": record.pk,
        "place": str(record.place),
        "title": record_title(record.table, record.cells),
        "time": stamp(record.time),
        "change": "withdrawn" if record.is_withdrawn else "added" if was is None else "corrected",
        "cells": changed_cells(was, record.cells) if was else [],
        "by": ", ".join(dict.fromkeys(version.author for version in versions)),
        "reason": "; ".join(filter(None, (version.reason for version in versions))),
        "effects": None,
    }


def _effects(evidence: Evidence, record: Record, was: Cells | None) -> list[dict[str, Any]] | None:
    """The new totals, less what they would be without this one change. None if there would be no report."""
    rows = evidence.draft.rows[record.file.name]
    kept = dict(rows)
    rows.pop(record.row, None)
    rows |= {record.row: was} if was else {}
    try:
        without = make_report(evidence.draft.records(), evidence.report.period, with_checks=False).mrv
    except NO_REPORT:
        return None
    finally:
        evidence.draft.rows[record.file.name] = kept
    pairs = zip(reported_totals(evidence.report.mrv or {}), reported_totals(without or {}), strict=True)
    return [
        {"name": new.name, "unit": new.unit, "amount": new.reported - old.reported}
        for new, old in pairs
        if not agree(new.reported, old.reported)
    ]


def _regimes(changed: list[Difference]) -> list[tuple[str, str, str]]:
    """Each one's main figures. Its lists and steps are shown only where no main figure differs."""
    lines = []
    for regime in regimes():
        in_regime = [difference for difference in changed if difference.path.startswith(f"{regime.key}.")]
        main = [difference for difference in in_regime if difference.path.partition(".")[2].isidentifier()]
        lines += [(line.path, _value_text(line.before), _value_text(line.after)) for line in main or in_regime]
    return lines


def _value_text(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else shown(value)


def _voyages(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[dict[str, Any]]:
    old, new = ({(v["from"], v["to"], v["departure"]): v for v in own["voyages"]} for own in (before, after))
    lines = []
    for key in sorted(old.keys() | new.keys(), key=lambda key: key[2] or ""):
        values = {
            f"{name}_{when}": own[key][name] if key in own else None
            for name in ("co2_t", "distance_nm")
            for when, own in (("before", old), ("after", new))
        }
        if not all(agree(values[f"{name}_before"], values[f"{name}_after"]) for name in ("co2_t", "distance_nm")):
            lines.append(dict(zip(("origin", "destination", "departure"), key, strict=True)) | values)
    return lines


def _has_changed_boundary(previous: Revision, evidence: Evidence) -> bool:
    assert previous.responsibility
    foreign = Record.objects.filter(pk__in=evidence.cited).exclude(company_records(previous.responsibility))
    return RecordVersion.objects.filter(record__in=foreign, id__gt=previous.last_change).exists()


def _settings(pack: Pack, evidence: Evidence, previous: Revision) -> list[tuple[str, str, str]]:
    """The set-up and the versions of the plan."""

    def state(text: str, figures: Mapping[str, Any]) -> dict[str, Any]:
        plans = [f"{own['version']} from {own['from']}" for own in figures["plan_versions"]]
        settings = {key: value for key, value in tomllib.loads(text).items() if key != "procedures"}
        return flattened(settings) | {"Versions of the plan": plans}

    old = state(pack.files[SHIP + SHIP_FILE].decode(), results_of(pack)["mrv"])
    new = state(evidence.draft.text, evidence.report.mrv or {})
    lines = [(name, shown(old.get(name)), shown(new.get(name))) for name in old | new if old.get(name) != new.get(name)]
    if _has_changed_boundary(previous, evidence):
        lines.append(("Readings across the handover", "as in the pack", "changed by the other company"))
    return lines


def _law_and_program(pack: Pack) -> list[tuple[str, str, str]]:
    """These may be why a figure differs. By themselves they are no change to the report."""
    lines = [(f"Law data: {name}", "as in the pack", "amended") for name in law_of(pack).differs_from(current_law())]
    if pack.manifest.program_version != __version__:
        lines.append(("Program version", pack.manifest.program_version, __version__))
    return lines
