"""The site visit, the opinion, its review by a second person, and issuing the papers."""

import json
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from filing.common.case import Case
from filing.common.independence import is_same_person, require_other_body
from filing.conclusion.papers import compliance_html, parties_of, verification_html
from filing.findings.services import OPEN, material_matters, matters_of, own_matters
from filing.models import CrossCheck, Issuance, Opinion, Post, Review, Tick, VerifierFinding, Visit
from filing.sample.differences import differing_obstacles
from filing.schemes.company.scheme import unverified_ships
from filing.schemes.ship.checklist import BLOCKS, on_the_plan
from filing.submission.services import submitted_revision, take_step
from fleet.errors import ConflictError, Problem, RefusedError, require_reason
from fleet.infrastructure import blobs
from fleet.models import User
from mrv.law import current_law
from mrv.verification import rules
from reports.frozen import figures_of, ship_of
from reports.submitted import Stage

BODY_FIELDS = ("name", "address", "accreditation_number", "accreditation_body")


def visit_of(case: Case) -> Visit | None:
    """Until the papers are issued, that of a verifier who has been replaced does not count."""
    visits = Visit.objects.filter(**case.where).select_related("by")
    return (visits if case.stage == Stage.VERIFIED else visits.filter(by__in=case.verifiers())).last()


def earlier_visits(case: Case) -> dict[int, str]:
    """The kind for each earlier year, by those who are engaged now."""
    visits = Visit.objects.filter(company=case.company, responsibility=case.responsibility, year__lt=case.year)
    kinds: dict[int, str] = {}
    for visit in visits.filter(by__in=case.verifiers()):
        kinds = {int(year): kind for year, kind in visit.earlier.items()} | kinds | {visit.year: visit.kind}
    return kinds


@transaction.atomic
def record_visit(
    case: Case,
    *,
    kind: str,
    notes: str,
    day: date | None = None,
    place: str = "",
    is_force_majeure: bool = False,
    last_physical_year: int | None = None,
    last_virtual_year: int | None = None,
) -> Visit:
    """The two years are for visits that the verifier has on record elsewhere."""
    case.require_verifier()
    case = case.locked()
    if kind != rules.WAIVED and (day is None or day > timezone.now().date()):
        raise RefusedError("Record a visit once it has been made, with its day.", "day")
    if kind != rules.WAIVED and day and day < case.period.start.date():
        raise RefusedError("This is before the reporting period. Give the day of the visit for this report.", "day")
    if kind == rules.PHYSICAL and not place.strip():
        raise RefusedError("Say where.", "place")
    if not notes.strip():
        raise RefusedError("Say what was seen, or why the visit was not physical.", "notes")
    elsewhere: dict[int, str] = {}
    for own, year in ((rules.VIRTUAL, last_virtual_year), (rules.PHYSICAL, last_physical_year)):
        if year and year >= case.year:
            raise RefusedError(f"Give a reporting year before {case.year}.", f"last_{own}_year")
        elsewhere |= {year: own} if year else {}
    earlier = elsewhere | earlier_visits(case)
    if obstacle := rules.visit_obstacle(kind, case.year, earlier, current_law(), is_force_majeure=is_force_majeure):
        raise RefusedError(obstacle, "kind")
    values = {
        "day": None if kind == rules.WAIVED else day,
        "place": place.strip(),
        "is_force_majeure": is_force_majeure,
    }
    return Visit.objects.create(
        **case.where, **values, kind=kind, earlier=elsewhere, reason=notes.strip(), by=case.user
    )


def opinion_of(case: Case) -> Opinion | None:
    return case.latest.opinions.select_related("by", "review__by").last() if case.latest else None


def named_body(case: Case) -> dict[str, str]:
    """The verifier whom the report names."""
    revision = submitted_revision(case)
    return (
        ship_of(revision).verifier.model_dump() if case.responsibility else figures_of(revision)["company"]["verifier"]
    )


def review_of(opinion: Opinion | None) -> Review | None:
    return getattr(opinion, "review", None)


def _basis(case: Case) -> str:
    matters = matters_of(case).values_list("pk", "state", "sizes", "is_judged_material")
    ticks = Tick.objects.filter(**case.where).values_list("pk")
    visit = visit_of(case)
    return blobs.digest_of(json.dumps([list(matters), list(ticks), visit and visit.pk], sort_keys=True).encode())


def is_outdated(case: Case, opinion: Opinion) -> bool:
    people = {own.by_id for own in (opinion, review_of(opinion)) if own}
    is_replaced = case.stage != Stage.VERIFIED and case.verifiers().filter(pk__in=people).count() < len(people)
    return is_replaced or opinion.basis != _basis(case)


def obstacles_to_satisfactory(case: Case) -> Iterator[str]:
    for matter in material_matters(case):
        yield f"A material {matter.get_kind_display().lower()} is open: {matter.title}."
    yield from differing_obstacles(case)
    if case.latest and not case.responsibility:
        yield from unverified_ships(case.latest)
    elif case.latest and case.responsibility and case.responsibility.end is None:
        # A handover that was undone has let the report pass without them.
        for item in on_the_plan(case, ship_of(case.latest), figures_of(case.latest)["mrv"]["plan_versions"]):
            if item.state == BLOCKS:
                yield f"{item.text} Return the report."
    own = own_matters(case).exclude(state=VerifierFinding.State.WITHDRAWN)
    uncorrected = own.filter(OPEN).exclude(kind=VerifierFinding.Kind.RECOMMENDATION).exists()
    if uncorrected and not material_matters(case) and not own.filter(kind=VerifierFinding.Kind.RECOMMENDATION).exists():
        yield "What stays uncorrected needs a recommendation (Regulation (EU) 2023/2917, Article 21). Raise one."


@transaction.atomic
def give_opinion(
    case: Case,
    *,
    is_satisfactory: bool,
    grounds: str,
    work_done: str,
    is_independent: bool,
    team: str = "",
    **body: str,
) -> Opinion:
    """`body` has BODY_FIELDS. It is issued once a second person has reviewed it."""
    case.require_verifier()
    case = case.locked()
    revision = submitted_revision(case)
    if not is_independent:
        raise RefusedError("Only someone who is independent of the company can verify it.", "is_independent")
    require_other_body(body["name"], [case.company.name, *parties_of(revision)])
    if visit_of(case) is None:
        raise RefusedError("Record the site visit, or its waiver, first.")
    if is_satisfactory and (obstacles := list(obstacles_to_satisfactory(case))):
        raise RefusedError(Problem(obstacle, "is_satisfactory") for obstacle in obstacles)
    return revision.opinions.create(
        is_satisfactory=is_satisfactory,
        body={name: body[name].strip() for name in BODY_FIELDS},
        team=team.strip(),
        work_done=work_done.strip(),
        reason=grounds.strip(),
        basis=_basis(case),
        by=case.user,
    )


def auditors(case: Case) -> QuerySet[User]:
    """The verifiers who have had a part in the year's work."""
    work: list[Any] = [
        *(model.objects.filter(**case.where).values("by") for model in (Tick, Visit, CrossCheck)),
        Post.objects.filter(finding__in=own_matters(case)).values("by"),
        Opinion.objects.filter(revision__in=case.revisions).values("by"),
    ]
    return User.objects.filter(pk__in={row["by"] for rows in work for row in rows}, company=None)


def current_opinion(case: Case, seen: int | None = None) -> Opinion:
    submitted_revision(case)
    if (opinion := opinion_of(case)) is None:
        raise ConflictError("The lead auditor has given no opinion on this revision yet.")
    if seen not in (None, opinion.pk):
        raise ConflictError("The lead auditor has given a new opinion since you opened this page.")
    if is_outdated(case, opinion):
        raise ConflictError(
            "The matters, the sample, the visit or the verifiers have changed since the opinion. It must be given anew."
        )
    return opinion


@transaction.atomic
def review(case: Case, *, opinion: int, is_agreed: bool, notes: str) -> Review:
    case.require_verifier()
    case = case.locked()
    given = current_opinion(case, opinion)
    if any(is_same_person(case.user, auditor) for auditor in auditors(case)):
        raise RefusedError(
            "The reviewer must be someone who took no part in the work (Regulation (EU) 2023/2917, Article 23). "
            "Ask the company to engage a colleague for this year."
        )
    if review_of(given):
        raise ConflictError("This opinion has been reviewed already.")
    return Review.objects.create(opinion=given, is_agreed=is_agreed, reason=require_reason(notes), by=case.user)


@transaction.atomic
def issue(case: Case, *, opinion: int) -> Issuance:
    """An unsatisfactory opinion returns the report."""
    case.require_verifier()
    case = case.locked()
    given = current_opinion(case, opinion)
    if (reviewed := review_of(given)) is None:
        raise RefusedError("A second person must review the opinion first.")
    if not reviewed.is_agreed:
        raise RefusedError("The reviewer does not agree. Deal with their notes, and give the opinion anew.")
    if given.is_satisfactory and (obstacles := list(obstacles_to_satisfactory(case))):
        raise RefusedError(map(Problem, obstacles))
    issuance = Issuance(revision=given.revision, opinion=given, by=case.user)
    papers = {"verification.pdf": verification_html(case, issuance, visit_of(case), auditors(case))}
    if given.is_satisfactory and case.responsibility and given.revision.period.end.year > case.year:
        issuance.valid_until = rules.document_expiry(case.year, current_law())
        papers["compliance.pdf"] = compliance_html(issuance)
    issuance.files = {name: blobs.store(html.encode()) for name, html in papers.items()}
    issuance.save()
    state, opinion_words = (Stage.VERIFIED, "") if given.is_satisfactory else (Stage.RETURNED, "un")
    take_step(case, given.revision, state, f"Verified as {opinion_words}satisfactory.")
    return issuance
