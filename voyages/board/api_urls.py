"""The routes of this subject under /api/v1/."""

from fleet.api.routes import route
from voyages.board import api

urlpatterns = [
    route("ports", "ports/", api.Ports),
]
