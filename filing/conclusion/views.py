"""The steps from a draft to the document of compliance."""

from django.http import HttpResponse

from filing.common import forms
from filing.common.case import Case
from filing.common.views import act, case_view
from filing.conclusion import services as conclusion
from filing.findings.services import materiality
from filing.models import Opinion
from filing.sample.differences import differing_voyages
from filing.sample.services import sample_of
from filing.schemes.company import scheme as of_company
from filing.schemes.ship.checklist import DONE
from filing.submission import services as submission
from fleet.web.views import Request, posted
from reports import frozen


@case_view(Case.require_office)
def submit(request: Request, case: Case) -> HttpResponse:
    details = {} if case.responsibility else of_company.usual_details(case)
    questions = submission.kind_of(case).open_questions(case)
    form = forms.SubmissionForm(
        *posted(request),
        seen=submission.draft_digest(case),
        is_first=not case.latest,
        has_questions=bool(questions),
        details=details,
    )
    locks = " The period's records are locked until you open a new revision." if case.responsibility else ""
    page = {
        "title": f"Submit revision {len(case.revisions) + 1} to the verifier",
        "intro": f"This freezes the figures with all that they rest on, for ever.{locks}",
        "template": "submit",
        "submit": "Submit",
        "questions": questions,
        "checklist": [own for own in submission.checklist(case) if own.state != DONE],
    }
    return act(
        request, case, form, lambda: submission.submit(case, **form.cleaned_data), "The report is submitted.", **page
    )


@case_view(Case.require_office)
def reopen(request: Request, case: Case) -> HttpResponse:
    form = forms.WhyForm(*posted(request), label="What must be corrected")
    intro = "The submitted revision stays as it is, with any papers issued on it. The next one must be verified anew."
    page = {"title": "Open a new revision", "intro": intro, "submit": "Open it"}
    done = "The report is a draft again. Correct it, then submit it."
    return act(request, case, form, lambda: submission.reopen(case, **form.cleaned_data), done, **page)


@case_view(Case.require_verifier)
def send_back(request: Request, case: Case) -> HttpResponse:
    form = forms.WhyForm(*posted(request), label="Why")
    page = {"title": "Return the report", "intro": "The company can then correct it, and submit a new revision."}
    done = "The report is returned."
    return act(
        request, case, form, lambda: submission.send_back(case, **form.cleaned_data), done, submit="Return it", **page
    )


@case_view(Case.require_verifier)
def visit(request: Request, case: Case) -> HttpResponse:
    form, earlier = forms.VisitForm(*posted(request)), conclusion.earlier_visits(case)
    known = ", ".join(f"{year} {kind}" for year, kind in sorted(earlier.items())) or "none"
    page = {"title": "Record the site visit", "intro": f"Your earlier visits on record: {known}."}
    return act(
        request,
        case,
        form,
        lambda: conclusion.record_visit(case, **form.cleaned_data),
        "The visit is recorded.",
        **page,
    )


def _grounds(case: Case) -> dict[str, object]:
    """What an opinion, or its review, is to be weighed against."""
    submission.submitted_revision(case)
    drawn = sample_of(case).of_size() if case.responsibility and frozen.is_replayable(case.latest) else []
    return {
        "template": "conclusion",
        "weights": materiality(case),
        "obstacles": list(conclusion.obstacles_to_satisfactory(case)),
        "differing": differing_voyages(case),
        "unticked": sum(own.tick is None for own in drawn),
    }


@case_view(Case.require_verifier)
def opinion(request: Request, case: Case) -> HttpResponse:
    page = _grounds(case) | {"title": "Give the opinion", "intro": "A second person reviews it before it is issued."}
    last = Opinion.objects.filter(by=case.user).last()
    initial = dict(last.body) if last else conclusion.named_body(case)
    if last and last.revision in case.revisions:
        initial |= {"grounds": last.reason, "work_done": last.work_done, "team": last.team}
    form = forms.OpinionForm(*posted(request), initial=initial)
    done = "The opinion waits for its review."
    return act(request, case, form, lambda: conclusion.give_opinion(case, **form.cleaned_data), done, **page)


@case_view(Case.require_verifier)
def review(request: Request, case: Case) -> HttpResponse:
    given = conclusion.current_opinion(case)
    form = forms.ReviewForm(*posted(request), opinion=given.pk)
    page = _grounds(case) | {"title": "Review the opinion", "opinion": given}
    return act(
        request, case, form, lambda: conclusion.review(case, **form.cleaned_data), "The review is recorded.", **page
    )


@case_view(Case.require_verifier)
def issue(request: Request, case: Case) -> HttpResponse:
    given = conclusion.current_opinion(case)
    form = forms.IssueForm(*posted(request), opinion=given.pk)
    intro = "What is issued is never changed." + " This opinion returns the report." * (not given.is_satisfactory)
    page = _grounds(case) | {"title": "Issue the papers", "intro": intro, "opinion": given, "submit": "Issue"}
    return act(
        request, case, form, lambda: conclusion.issue(case, **form.cleaned_data), "The papers are issued.", **page
    )
