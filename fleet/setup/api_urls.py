"""The routes of this subject under /api/v1/."""

from fleet.api.routes import SHIP, route
from fleet.setup import api, equipment_api

urlpatterns = [
    route("setup", f"{SHIP}setup/", api.ShipSetup),
    route("setup-versions", f"{SHIP}setup/versions/", api.SetupVersions),
    route("setup-file", f"{SHIP}setup/files/<text:name>", api.SetupFile),
    route("sources", f"{SHIP}sources/", equipment_api.Sources),
    route("source", f"{SHIP}sources/<text:name>/", equipment_api.OneSource),
    route("tanks", f"{SHIP}tanks/", equipment_api.Tanks),
    route("tank", f"{SHIP}tanks/<text:name>/", equipment_api.OneTank),
    route("meters", f"{SHIP}meters/", equipment_api.Meters),
    route("meter", f"{SHIP}meters/<text:name>/", equipment_api.OneMeter),
]
