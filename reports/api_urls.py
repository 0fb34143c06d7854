"""The routes of the app under /api/v1/."""

from fleet.api.routes import SHIP, YEAR, route
from reports.annual.api import drilldown, findings, performance, questions, years
from reports.annual.api import urls as regime_urls
from reports.fueleu import api_urls as fueleu_urls
from reports.overview import api as overview
from reports.plans.api import urls as plan_urls
from reports.ship_removal_api import OneShip
from reports.studies import api_urls as study_urls

urlpatterns = [
    route("ship", SHIP, OneShip),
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
    *plan_urls.urlpatterns,
    *regime_urls.urlpatterns,
    *fueleu_urls.urlpatterns,
    *study_urls.urlpatterns,
]
