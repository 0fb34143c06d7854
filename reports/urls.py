from django.urls import include, path

from reports.views import figures, fleet, inbox, performance, questions, report, ship, ship_removal

_year = [
    path("", report.report, name="report"),
    path("report.<slug:suffix>", report.download, name="download"),
    path("findings/", report.findings, name="findings"),
    path("findings/<slug:key>/explain/", inbox.explain, name="explain"),
    path("questions/", questions.questions, name="questions"),
    path("stays/", questions.stays, name="stays"),
    path("stays/<str:key>/", questions.stay, name="stay"),
    path("stays/<str:key>/decide/<slug:kind>/", questions.decide, name="decide"),
    path("decide/<slug:kind>/", questions.decide, name="decide-voyage"),
    path("performance/", performance.performance, name="performance"),
    path("figure/", figures.figure, name="figure"),
    path("ledger/<int:number>/", figures.entry, name="entry"),
    path("<slug:kind>/<int:number>/", figures.leg, name="leg"),
]
urlpatterns = [
    path("", fleet.home, name="home"),
    path("", include("reports.plan_urls")),
    path("", include("reports.filing_urls")),
    path("", include("reports.regime_urls")),
    path("", include("reports.fueleu_urls")),
    path("", include("reports.study_urls")),
    path("inbox/", inbox.inbox, name="inbox"),
    path("ships/", fleet.fleet, name="fleet"),
    path("ships/<int:imo>/", ship.ship, name="ship"),
    path("ships/<int:imo>/remove/", ship_removal.remove_ship, name="remove-ship"),
    path("ships/<int:imo>/reports/", ship.latest_report, name="latest-report"),
    path("ships/<int:imo>/reports/<int:year>/", include(_year)),
]
