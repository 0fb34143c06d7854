"""What prevents a satisfactory opinion."""

from collections.abc import Iterator
from typing import NamedTuple

from filing.common.case import Case
from filing.findings.services import Kind, State, findings_raised_in, material_findings, uncorrected
from filing.models import Revision
from filing.sample.differences import differing_voyages
from filing.schemes.checklist import BLOCKS
from filing.schemes.company.members import members_of
from filing.schemes.ship.checklist import check_set_up_and_plan
from reports.frozen import figures_of, ship_of
from reports.submitted import Stage


class Obstacle(NamedTuple):
    key: str  # It says what kind of obstacle this is, whatever its wording.
    text: str


def obstacles_to_satisfactory(case: Case) -> list[Obstacle]:
    material = material_findings(case)
    obstacles = []
    for finding in material:
        text = f"A material {finding.get_kind_display().lower()} is open: {finding.title}."
        obstacles.append(Obstacle(f"material-{finding.kind}", text))
    obstacles += _voyages_without_finding(case)
    if case.latest and case.responsibility:
        obstacles += _faults_of_set_up_and_plan(case, case.latest)
    elif case.latest:
        obstacles += _unverified_ships(case.latest)
    if not material and _lacks_recommendation(case):
        text = (
            "A misstatement or non-conformity that stays uncorrected needs a recommendation "
            "(Regulation (EU) 2023/2917, Article 21). Raise one."
        )
        obstacles.append(Obstacle("no-recommendation", text))
    return obstacles


def _voyages_without_finding(case: Case) -> Iterator[Obstacle]:
    for voyage in differing_voyages(case):
        if voyage.needs_finding:
            text = (
                f"The voyage {voyage.name}, differs from its records, and you have raised no finding about it. "
                "Raise a finding, or check the voyage again if it now agrees."
            )
            yield Obstacle("voyage-differs", text)


def _faults_of_set_up_and_plan(case: Case, revision: Revision) -> Iterator[Obstacle]:
    """These faults do not block the submission for a ship that is handed over, but a handover can be undone."""
    for item in check_set_up_and_plan(case, ship_of(revision), figures_of(revision)["mrv"]["plan_versions"]):
        if item.state == BLOCKS:
            yield Obstacle(item.key, f"{item.text} Return the report.")


def _unverified_ships(revision: Revision) -> Iterator[Obstacle]:
    """The company's total must be the sum of verified reports (Regulation (EU) 2023/2917, Article 29)."""
    added_fingerprints = {report["fingerprint"] for report in figures_of(revision)["reports"]}
    for member in members_of(revision.company, revision.year):
        ship, ship_revision = member.responsibility.known_ship, member.counted_revision
        if member.is_awaited or (ship_revision and ship_revision.stage != Stage.VERIFIED):
            yield Obstacle("ship-not-verified", f"The emissions report of {ship} is not verified.")
        elif ship_revision and ship_revision.fingerprint not in added_fingerprints:
            text = f"The verified report of {ship} is not the one that this revision adds up. Return the report."
            yield Obstacle("other-revision-verified", text)


def _lacks_recommendation(case: Case) -> bool:
    findings = findings_raised_in(case).exclude(state=State.WITHDRAWN)
    return uncorrected(findings).exists() and not findings.filter(kind=Kind.RECOMMENDATION).exists()
