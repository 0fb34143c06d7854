"""The routes of the studies under /api/v1/."""

from fleet.api.routes import SHIP, route
from mrv.studies.catalogue import STUDIES
from reports.studies import api

urlpatterns = [route("studies", f"{SHIP}studies/", api.Studies)]
for _study in STUDIES:
    _json, _workbook = api.endpoints(_study)
    urlpatterns += [
        route(f"study-{_study.key}", f"{SHIP}studies/{_study.key}/", _json),
        route(f"study-{_study.key}-xlsx", f"{SHIP}studies/{_study.key}/study.xlsx", _workbook),
    ]
