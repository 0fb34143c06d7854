"""The routes of this subject under /api/v1/."""

from fleet.api.routes import SHIP, route
from voyages.feed import api

urlpatterns = [
    route("readings", f"{SHIP}readings/", api.Readings),
    route("set-aside", f"{SHIP}readings/set-aside/", api.SetAsideReadings),
    route("set-aside-retry", f"{SHIP}readings/set-aside/retry/", api.SetAsideRetry),
    route("set-aside-dismiss", f"{SHIP}readings/set-aside/dismiss/", api.SetAsideDismissal),
]
