"""What a new revision of the company report changes."""

from copy import deepcopy

from filing.revisions.contents import Change, RevisionChanges
from filing.revisions.sheet import changed_lines
from mrv.evidence.company import FiledCompanyReport
from mrv.regimes.eu_ets.company_parts import company_parts


def company_changes(before: FiledCompanyReport, after: FiledCompanyReport) -> RevisionChanges:
    """Compare the report.json of two revisions."""
    return RevisionChanges(
        figures=_changed_figures(before, after),
        regimes=[],
        voyages=[],
        record_count=0,
        records=[],
        settings=_changed_reports(before, after),
    )


def _changed_reports(before: FiledCompanyReport, after: FiledCompanyReport) -> list[Change]:
    """Return a change for each ship whose result comes from another revision of its report."""
    old = {report["imo"]: f"revision {report['revision']}" for report in before["reports"]}
    new = {report["imo"]: f"revision {report['revision']}" for report in after["reports"]}
    changes = []
    for imo in old | new:
        if old.get(imo) != new.get(imo):
            changes.append((f"Report of IMO {imo}", old.get(imo, ""), new.get(imo, "")))
    return changes


def _changed_figures(before: FiledCompanyReport, after: FiledCompanyReport) -> list[Change]:
    old_names, new_names = _ship_names(before), _ship_names(after)
    changes = []
    for imo, old_name in old_names.items():
        if imo in new_names and new_names[imo] != old_name:
            changes.append((f"Ships · Name of IMO {imo}", old_name, new_names[imo]))
    # A ship gets the same label on both sheets, so that its new name is one change and not one for each line.
    labels = {imo: f"{name}, IMO {imo}" for imo, name in (old_names | new_names).items()}
    old_parts, new_parts = company_parts(_with_labels(before, labels)), company_parts(_with_labels(after, labels))
    return changes + changed_lines(old_parts, new_parts)


def _ship_names(figures: FiledCompanyReport) -> dict[int, str]:
    return {ship["imo"]: ship["name"] for ship in (*figures["ships"], *figures["ships_not_covered"])}


def _with_labels(figures: FiledCompanyReport, labels: dict[int, str]) -> FiledCompanyReport:
    labelled = deepcopy(figures)
    for ship in (*labelled["ships"], *labelled["ships_not_covered"]):
        ship["name"] = labels[ship["imo"]]
    return labelled
