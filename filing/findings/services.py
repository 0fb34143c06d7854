"""Misstatements, non-conformities and recommendations, each with its thread."""

import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from filing.common.case import Case
from filing.models import Post, VerifierFinding
from fleet.clock import naive
from fleet.errors import ConflictError, RefusedError
from fleet.models import PlanVersion
from mrv.verification.materiality import Total, Weight, weigh
from mrv.wording import Number
from reports.submitted import Stage
from voyages.models import Record

OPEN = Q(state=VerifierFinding.State.OPEN)


def own_matters(case: Case) -> QuerySet[VerifierFinding]:
    return VerifierFinding.objects.filter(**case.where).select_related("revision", "plan_version")


def matters_of(case: Case) -> QuerySet[VerifierFinding]:
    """The year's own, and those of earlier years that were still open when it came."""
    carried = Q(year__lt=case.year) & (OPEN | Q(closed_in__gte=case.year))
    # The plan is not a year's, so its assessor must see what is open on it, whichever year it was raised in.
    found = Q(year=case.year) | carried | (OPEN & Q(plan_version__isnull=False))
    own = VerifierFinding.objects.filter(found, company=case.company, responsibility=case.responsibility)
    return own.select_related("revision", "plan_version")


def totals_of(case: Case) -> list[Total]:
    return [Total(**total) for total in case.latest.totals] if case.latest else []


def materiality(case: Case) -> list[Weight]:
    """The year's open misstatements against the latest revision's totals."""
    sizes = own_matters(case).filter(OPEN, kind=VerifierFinding.Kind.MISSTATEMENT).values_list("sizes", flat=True)
    return weigh(totals_of(case), list(sizes), case.latest.materiality_pct) if case.latest else []


def material_matters(case: Case) -> list[VerifierFinding]:
    """Open, and judged material or a part of a sum that is."""
    over = {weight.total.key for weight in materiality(case) if weight.is_material}
    found = matters_of(case).filter(OPEN).exclude(kind=VerifierFinding.Kind.RECOMMENDATION)
    return [
        matter
        for matter in found
        if (matter.is_judged_material and bears_on(matter, case))
        or (matter.year == case.year and over & matter.sizes.keys())
    ]


def bears_on(matter: VerifierFinding, case: Case) -> bool:
    """Another year's misstatement is that report's alone, but a non-conformity lasts until it is mended."""
    if matter.year == case.year:
        return True
    version = matter.plan_version
    return matter.kind == VerifierFinding.Kind.NON_CONFORMITY and (
        version is None or naive(version.start) < case.period.end
    )


def size_words(matter: VerifierFinding) -> str:
    totals = matter.revision.totals if matter.revision else []
    sizes = ((total, matter.sizes[total["key"]]) for total in totals if total["key"] in matter.sizes)
    return "; ".join(
        f"{total['name']} {'over' if size > 0 else 'under'}stated by {Number(abs(size))} {total['unit']}"
        for total, size in sizes
    )


@transaction.atomic
def raise_matter(
    case: Case,
    *,
    kind: str,
    title: str,
    text: str,
    deadline: date,
    sizes: Mapping[str, float] | None = None,
    is_judged_material: bool = False,
    record: Record | None = None,
    plan_version: PlanVersion | None = None,
) -> VerifierFinding:
    case.require_verifier()
    case = case.locked()
    if kind == VerifierFinding.Kind.MISSTATEMENT and case.latest is None:
        raise RefusedError("Nothing is reported yet, so nothing is misstated. Raise a non-conformity, or wait.", "kind")
    if plan_version and (
        kind == VerifierFinding.Kind.MISSTATEMENT or plan_version.responsibility != case.responsibility
    ):
        raise RefusedError("On this company's plan, raise a non-conformity or a recommendation.", "kind")
    matter = VerifierFinding(**case.where, kind=kind, title=title.strip(), record=record, plan_version=plan_version)
    matter.revision = None if plan_version else case.latest
    _set(case, matter, {"deadline": deadline, "sizes": sizes or {}, "is_judged_material": is_judged_material})
    matter.save()
    matter.posts.create(reason=_required(text), by=case.user)
    return matter


@transaction.atomic
def post(case: Case, matter: VerifierFinding, *, text: str, seen: int | None = None, **changes: Any) -> Post:
    """The company answers. Only a verifier changes the `state`, `deadline`, `sizes` or `is_judged_material`.

    `seen` is how many posts the writer has read.
    """
    case.require_party()
    if changes and not case.is_verifier:
        raise PermissionDenied("Only the verifier resolves or changes what it has raised. Answer it instead.")
    case = case.locked()
    matter = matters_of(case).get(pk=matter.pk)
    if seen not in (None, matter.posts.count()):
        raise ConflictError("Someone has posted here since you opened this page.")
    before = _state(matter)
    changes = {name: value for name, value in changes.items() if value != getattr(matter, name)}
    if changes and matter.year != case.year:
        _require_say(case, matter)
    _set(case, matter, changes)
    matter.save()
    changed = [(name, before[name], value) for name, value in _state(matter).items() if value != before[name]]
    return matter.posts.create(reason=_required(text), changes=changed, by=case.user)


def _require_say(case: Case, matter: VerifierFinding) -> None:
    """What another year's opinion is still to rest on is for that year's verifiers."""
    its_own = replace(case, year=matter.year)
    if matter.revision and its_own.stage != Stage.VERIFIED and case.user not in its_own.verifiers():
        raise PermissionDenied(f"The report for {matter.year} is not verified yet, so its verifier decides on this.")


def _required(text: str) -> str:
    if not text.strip():
        raise RefusedError("Say what you have found, or done.", "text")
    return text.strip()


def _state(matter: VerifierFinding) -> dict[str, str]:
    return {
        "state": matter.state,
        "deadline": f"{matter.deadline}",
        "size": size_words(matter),
        "judged material": "yes" if matter.is_judged_material else "no",
    }


def _set(case: Case, matter: VerifierFinding, values: Mapping[str, Any]) -> None:
    if "deadline" in values and values["deadline"] < timezone.now().date():
        raise RefusedError("The deadline has passed. Give a later one.", "deadline")
    if values.get("state") == VerifierFinding.State.RESOLVED and matter.kind == VerifierFinding.Kind.MISSTATEMENT:
        _require_correction(matter)
    for name, value in values.items():
        setattr(matter, name, value)
    matter.closed_in = None if matter.state == VerifierFinding.State.OPEN else matter.closed_in or case.year
    matter.sizes = {key: size for key, size in matter.sizes.items() if size}
    known = [total["key"] for total in matter.revision.totals] if matter.revision else []
    if matter.sizes and matter.kind != VerifierFinding.Kind.MISSTATEMENT:
        raise RefusedError("Only a misstatement has a size.", "kind")
    if not (matter.sizes.keys() <= set(known) and all(map(math.isfinite, matter.sizes.values()))):
        raise RefusedError(f"A size is a number for one of {', '.join(known)}.", "sizes")
    if matter.is_judged_material and matter.kind == VerifierFinding.Kind.RECOMMENDATION:
        raise RefusedError("A recommendation cannot be material.", "is_judged_material")


def _require_correction(matter: VerifierFinding) -> None:
    """One that a verified report has kept can only be followed up."""
    found_in = matter.revision
    if found_in and found_in.stage != Stage.VERIFIED:
        later = type(found_in).objects.filter(company=matter.company, responsibility=matter.responsibility)
        if not later.filter(year=matter.year, number__gt=found_in.number).exists():
            raise ConflictError(
                f"Revision {found_in.number} still has this misstatement. Resolve it once the company has submitted "
                "a correction, or withdraw it if it was none."
            )
