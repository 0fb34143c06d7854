"""Last year's reports of the invented fleet, one at each stage."""

from datetime import timedelta

from django.utils import timezone

from demo.plans import submit_first_plan
from filing.assessment.services import assess_plan
from filing.common.case import Case, company_case, find_case
from filing.conclusion import services as conclusion
from filing.engagements import services as engagements
from filing.findings import services as matters
from filing.sample import services as sampling
from filing.submission import services as submission
from fleet.access import access_to
from fleet.models import User
from fleet.plan.plans import record_approval
from fleet.ships.services import engage
from mrv.explanations import finding_key
from mrv.sample.ships.bulk_carrier import BULK_CARRIER
from mrv.sample.ships.container_ship import CONTAINER_SHIP
from mrv.sample.ships.ferry import FERRY
from mrv.sample.ships.general_cargo_ship import GENERAL_CARGO_SHIP
from mrv.sample.ships.lng_carrier import LNG_CARRIER
from mrv.sample.ships.tanker import TANKER
from voyages.records.explanations import explain
from voyages.store.calculation import report_for


def file_reports(office: User, verifier: User, reviewer: User, year: int) -> None:
    """The tanker's stays a draft, and the general cargo ship's plan awaits assessment. The ferry has no verifier."""

    def case(user: User, imo: int) -> Case:
        return find_case(user, year=year, imo=imo)

    submit_first_plan(access_to(office, FERRY.imo), year)
    for vessel in (BULK_CARRIER, TANKER, CONTAINER_SHIP, GENERAL_CARGO_SHIP, LNG_CARRIER):
        version = submit_first_plan(access_to(office, vessel.imo), year)
        for person in (verifier, reviewer):
            engage(access_to(office, vessel.imo), verifier=person.username, year=year)
        if vessel is not GENERAL_CARGO_SHIP:
            assess_plan(
                access_to(verifier, vessel.imo), version, conforms=True, note="It conforms to Articles 6 and 7."
            )
            record_approval(access_to(office, vessel.imo), 1, authority="Example authority", day=timezone.now().date())
    for vessel in (BULK_CARRIER, CONTAINER_SHIP, LNG_CARRIER):
        _submit(case(office, vessel.imo))
    _verify(case(verifier, CONTAINER_SHIP.imo), case(reviewer, CONTAINER_SHIP.imo))
    _send_back(case(verifier, LNG_CARRIER.imo))
    assert office.company_id
    for person in (verifier, reviewer):
        engagements.engage(company_case(office, office.company_id, year), verifier=person.username)


def _submit(case: Case) -> None:
    assert case.responsibility
    report = report_for(case.responsibility, case.year)
    for key in {finding_key(own, case.year) for own in report.findings if own.severity != "note"}:
        explain(
            case.ship_access,
            report,
            key,
            "This is as the ship reported it. We are asking the chief engineer.",
            origin="demo",
        )
    submission.submit(case, open_questions_reason="We are asking the master, and expect no change.")


def _raise(case: Case, kind: str, title: str, text: str) -> None:
    deadline = timezone.now().date() + timedelta(days=21)
    matters.raise_matter(case, kind=kind, title=title, text=text, deadline=deadline)


def _send_back(case: Case) -> None:
    _raise(
        case,
        "non_conformity",
        "Surveyors' reports are missing",
        "Attach one to each custody transfer, as the plan says.",
    )
    submission.send_back(case, reason="The custody transfers cannot be traced without the surveyors' reports.")


def _verify(lead: Case, reviewer: Case) -> None:
    for own in sampling.sample_of(lead).of_size():
        sampling.tick(lead, own.voyage.number, revision=1, is_agreed=True)
    _raise(lead, "recommendation", "Compare meters with soundings", "The comparison is not made at fixed intervals.")
    conclusion.record_visit(
        lead, kind="physical", day=timezone.now().date(), place="Head office", notes="Followed the data flow."
    )
    opinion = conclusion.give_opinion(
        lead,
        is_satisfactory=True,
        grounds="The sampled voyages agree with their records, and no misstatement was found.",
        work_done="Strategic and risk analysis, a sample of voyages, and fuel bought against burnt.",
        is_independent=True,
        team="",
        **conclusion.named_body(lead),
    )
    conclusion.review(reviewer, opinion=opinion.pk, is_agreed=True, notes="The work supports the opinion.")
    conclusion.issue(lead, opinion=opinion.pk)
