"""The routes of filing and verification under /api/v1/."""

from typing import Any

from filing.desk import api as desk
from filing.engagements import api as engagements
from filing.status import api as filings
from fleet.api.routes import SHIP, YEAR, route

_OF_SHIP, _OF_COMPANY = f"{YEAR}filing/", "companies/<int:company>/years/<int:year>/filing/"
_EITHER: list[tuple[str, str, Any]] = [
    ("", "", filings.Filing),
    ("-sheet", "sheet/", filings.EntrySheet),
    ("-changes", "changes/", filings.DraftChanges),
    ("-revision", "revisions/<int:number>/", filings.OneRevision),
    ("-file", "revisions/<int:number>/<str:name>", filings.RevisionFile),
    ("-reopen", "reopen/", filings.Reopening),
    ("-return", "return/", filings.Return),
    ("-visit", "visit/", filings.SiteVisit),
    ("-opinion", "opinion/", filings.Opinions),
    ("-review", "review/", filings.IndependentReview),
    ("-issue", "issue/", filings.Issuing),
    ("-matters", "matters/", filings.Matters),
    ("-matter", "matters/<int:pk>/", filings.OneMatter),
    ("-materiality", "materiality/", filings.Materiality),
]


def _for_company(view: Any) -> Any:
    """The schema names an operation after its class."""
    return type(f"Company{view.__name__}", (view,), {"topic": engagements.COMPANY_TOPIC})


urlpatterns = [
    *(route(f"filing{name}", _OF_SHIP + address, view) for name, address, view in _EITHER),
    route("filing-submit", f"{_OF_SHIP}submit/", filings.Submission),
    route("filing-partial-file", f"{_OF_SHIP}partial/<int:pk>/<str:name>", filings.PartialReportFile),
    route("filing-desk", f"{_OF_SHIP}desk/", desk.VerifiersDesk),
    route("filing-sample", f"{_OF_SHIP}sample/", desk.VoyageSample),
    route("filing-voyage", f"{_OF_SHIP}sample/<int:number>/", desk.SampledVoyage),
    route("filing-tracking", f"{_OF_SHIP}tracking/", desk.ShipTracking),
    route("filing-peers", f"{_OF_SHIP}peers/", desk.Peers),
    route("plan-assess", f"{SHIP}plan/versions/<int:number>/assessment/", engagements.PlanAssessment),
    route("engaged-reports", "engagements/", engagements.EngagedReports),
    *(route(f"company-filing{name}", _OF_COMPANY + address, _for_company(view)) for name, address, view in _EITHER),
    route("company-filing-report", f"{_OF_COMPANY}report/", engagements.CompanyReport),
    route("company-filing-submit", f"{_OF_COMPANY}submit/", engagements.CompanySubmission),
    route("company-filing-verifiers", f"{_OF_COMPANY}verifiers/", engagements.CompanyVerifiers),
    route("company-filing-end", f"{_OF_COMPANY}verifiers/<int:pk>/end/", engagements.CompanyVerifierEnd),
]
