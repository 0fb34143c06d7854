"""The routes under /api/v1/."""

from django.urls import register_converter
from django.urls.converters import PathConverter

from filing import api_urls as filing_urls
from fleet.api import docs
from fleet.api.routes import SHIP, YEAR, route
from reports.annual.api import drilldown, findings, performance, years
from reports.annual.api import urls as regime_urls
from reports.api import (
    account,
    attachments,
    equipment,
    file_urls,
    jobs,
    people,
    ports,
    questions,
    records,
    responsibilities,
    setups,
    ships,
    thresholds,
    uploads,
)
from reports.fueleu import api_urls as fueleu_urls
from reports.overview import api as overview
from reports.plans.api import urls as plan_urls
from reports.studies import api_urls as study_urls

app_name = "api"
_RECORD = f"{SHIP}records/<int:record>/"
_ATTACHMENT = f"{_RECORD}attachments/<int:attachment>/"


class _Text(PathConverter):
    regex = r"[\s\S]+"  # a name may have slashes, and even line breaks


register_converter(_Text, "text")


urlpatterns = [
    route("root", "", docs.Root),
    route("schema", "schema/", docs.OpenApi),
    route("docs", "docs/", docs.Docs),
    route("ships", "ships/", ships.Ships),
    route("ship", SHIP, ships.OneShip),
    route("export", f"{SHIP}export/", ships.Export),
    route("records", f"{SHIP}records/", records.Records),
    route("records-check", f"{SHIP}records/check/", records.RecordCheck),
    route("record", _RECORD, records.OneRecord),
    route("record-withdraw", f"{_RECORD}withdraw/", records.RecordWithdrawal),
    route("record-restore", f"{_RECORD}restore/", records.RecordRestoration),
    route("attachments", f"{_RECORD}attachments/", attachments.Attachments),
    route("attachment", _ATTACHMENT, attachments.OneAttachment),
    route("attachment-withdraw", f"{_ATTACHMENT}withdraw/", attachments.AttachmentWithdrawal),
    route("years", f"{SHIP}years/", years.Years),
    route("report", f"{YEAR}report/", years.YearReport),
    route("report-xlsx", f"{YEAR}report.xlsx", years.YearWorkbook),
    route("report-pdf", f"{YEAR}report.pdf", years.YearPdf),
    route("findings", f"{YEAR}findings/", findings.Findings),
    route("explanations", f"{YEAR}explanations/", findings.Explanations),
    route("questions", f"{YEAR}questions/", questions.Questions),
    route("answers", f"{YEAR}answers/", questions.Answers),
    route("stays", f"{YEAR}stays/", questions.Stays),
    route("decisions", f"{YEAR}decisions/", questions.Decisions),
    route("stock", f"{YEAR}stock/", years.Stock),
    route("performance", f"{YEAR}performance/", performance.YearPerformance),
    route("expected", f"{YEAR}expected/", performance.ExpectedRows),
    route("figure", f"{YEAR}figure/", drilldown.Figure),
    route("legs", f"{YEAR}legs/", drilldown.Legs),
    route("leg", f"{YEAR}legs/<slug:kind>/<int:number>/", drilldown.OneLeg),
    route("stops", f"{YEAR}stops/", drilldown.Stops),
    route("entry", f"{YEAR}entries/<int:number>/", drilldown.OneEntry),
    route("fleet-years", "fleet/", overview.FleetYears),
    route("fleet", "fleet/<int:year>/", overview.Fleet),
    route("inbox", "fleet/<int:year>/inbox/", findings.Inbox),
    route("deadlines", "fleet/<int:year>/deadlines/", overview.Deadlines),
    route("setup", f"{SHIP}setup/", setups.ShipSetup),
    route("setup-versions", f"{SHIP}setup/versions/", setups.SetupVersions),
    route("setup-file", f"{SHIP}setup/files/<text:name>", setups.SetupFile),
    route("thresholds", f"{SHIP}thresholds/", thresholds.ShipThresholds),
    route("sources", f"{SHIP}sources/", equipment.Sources),
    route("source", f"{SHIP}sources/<text:name>/", equipment.OneSource),
    route("tanks", f"{SHIP}tanks/", equipment.Tanks),
    route("tank", f"{SHIP}tanks/<text:name>/", equipment.OneTank),
    route("meters", f"{SHIP}meters/", equipment.Meters),
    route("meter", f"{SHIP}meters/<text:name>/", equipment.OneMeter),
    route("responsibilities", f"{SHIP}responsibilities/", responsibilities.Responsibilities),
    route("handover", f"{SHIP}handover/", responsibilities.Handover),
    route("handover-undo", f"{SHIP}handover/undo/", responsibilities.HandoverUndo),
    route("take-back", f"{SHIP}handover/back/", responsibilities.TakingBack),
    route("offers", "handovers/", responsibilities.Offers),
    route("offer-accept", "handovers/<int:offer>/accept/", responsibilities.OfferAcceptance),
    route("offer-decline", "handovers/<int:offer>/decline/", responsibilities.OfferRefusal),
    route("engagements", f"{SHIP}engagements/", responsibilities.Engagements),
    route("engagement-end", f"{SHIP}engagements/<int:engagement>/end/", responsibilities.EngagementEnd),
    route("ship-uploads", f"{SHIP}uploads/", uploads.ShipUploads),
    route("uploads", "uploads/", uploads.Uploads),
    route("upload", "uploads/<uuid:upload>/", uploads.OneUpload),
    route("upload-confirm", "uploads/<uuid:upload>/confirm/", uploads.UploadConfirmation),
    *file_urls.urlpatterns,
    route("jobs", "jobs/", jobs.Jobs),
    route("job", "jobs/<uuid:job>/", jobs.OneJob),
    route("ports", "ports/", ports.Ports),
    route("me", "me/", account.Me),
    route("tokens", "tokens/", account.Tokens),
    route("token-revoke", "tokens/<int:token>/revoke/", account.TokenRevocation),
    route("people", "people/", people.People),
    route("person", "people/<int:person>/", people.OnePerson),
    route("password-link", "people/<int:person>/password-link/", people.PasswordLink),
    route("company", "company/", people.OwnCompany),
    route("company-thresholds", "company/thresholds/", thresholds.CompanyThresholds),
    route("activity", "company/activity/", people.CompanyActivity),
    *plan_urls.urlpatterns,
    *filing_urls.urlpatterns,
    *regime_urls.urlpatterns,
    *fueleu_urls.urlpatterns,
    *study_urls.urlpatterns,
    route("nowhere", "<text:rest>", docs.Nowhere),
]
