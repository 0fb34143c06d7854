"""The pages of filing and verification."""

from django.urls import include, path

from filing.conclusion import views as steps
from filing.desk import views as desk
from filing.engagements import views as engagements
from filing.findings import views as matters
from filing.status import views as status

_either = [
    path("", status.overview, name="overview"),
    path("sheet/", status.sheet, name="sheet"),
    path("changes/", status.changes, name="changes"),
    path("revisions/<int:number>/", status.revision, name="revision"),
    path("revisions/<int:number>/<str:name>", status.revision_file, name="file"),
    path("submit/", steps.submit, name="submit"),
    path("reopen/", steps.reopen, name="reopen"),
    path("return/", steps.send_back, name="return"),
    path("visit/", steps.visit, name="visit"),
    path("opinion/", steps.opinion, name="opinion"),
    path("review/", steps.review, name="review"),
    path("issue/", steps.issue, name="issue"),
    path("matters/", matters.listing, name="matters"),
    path("matters/new/", matters.new, name="raise"),
    path("matters/<int:pk>/", matters.thread, name="matter"),
]
_ship = [
    path("partial/<int:pk>/<str:name>", status.partial_file, name="partial-file"),
    path("desk/", desk.desk, name="desk"),
    path("sample/", desk.sample, name="sample"),
    path("sample/<int:number>/", desk.voyage, name="voyage"),
    path("tracking/", desk.tracking, name="tracking"),
    path("peers/", desk.peers, name="peers"),
]
_company = [
    path("report/", status.company_report, name="report"),
    path("engage/", engagements.engage, name="engage"),
    path("engagements/<int:pk>/end/", engagements.end_engagement, name="end-engagement"),
]
urlpatterns = [
    path("engagements/", engagements.listing, name="engagements"),
    path("ships/<int:imo>/filing/", status.latest, name="latest-filing"),
    path("ships/<int:imo>/filing/<int:year>/", include((_either + _ship, "filing"))),
    path("ships/<int:imo>/filing/<int:year>/parts/<int:part>/", include((_either + _ship, "filing-part"))),
    path("ships/<int:imo>/plan/versions/<int:number>/assess/", engagements.assess, name="plan-assess"),
    path("companies/<int:company>/filing/<int:year>/", include((_either + _company, "company-report"))),
]
