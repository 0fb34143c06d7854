"""The routes that exchange files, under /api/v1/."""

from fleet.api.routes import SHIP, route
from reports.api import exchange

urlpatterns = [
    route("ovd", f"{SHIP}ovd.zip", exchange.OvdExport),
    route("workbook", f"{SHIP}workbook.xlsx", exchange.BoardWorkbook),
    route("mappings", "company/mappings/", exchange.CompanyMappings),
    route("upload-proposals", "uploads/<uuid:upload>/proposals/", exchange.MappingProposals),
]
