"""The routes of the other regimes under /api/v1/."""

from fleet.api.routes import SHIP, YEAR, route
from reports.annual.api import regimes
from reports.overview import api as overview

_REGIME = f"{YEAR}regimes/<slug:regime>/"
_FIGURE = f"{_REGIME}figures/<str:figure>/"

urlpatterns = [
    route("regimes", f"{YEAR}regimes/", regimes.Regimes),
    route("regime", _REGIME, regimes.OneRegime),
    route("regime-figure", _FIGURE, regimes.RegimeFigure),
    route("regime-leg", f"{_FIGURE}legs/<slug:kind>/<int:number>/", regimes.RegimeFigureLeg),
    route("regime-entry", f"{_FIGURE}entries/<int:number>/", regimes.RegimeFigureEntry),
    route("statement", f"{SHIP}statement/", regimes.EtsStatement),
    route("statement-xlsx", f"{SHIP}statement.xlsx", regimes.EtsStatementWorkbook),
    route("statement-pdf", f"{SHIP}statement.pdf", regimes.EtsStatementPdf),
    route("fleet-totals", "fleet/<int:year>/totals/", overview.FleetTotals),
]
