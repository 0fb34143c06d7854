"""Every route."""

from django.urls import include, path

urlpatterns = [
    path("", include("fleet.urls")),
    path("", include("voyages.urls")),
    path("", include("filing.urls")),
    path("", include("reports.urls")),
    path("api/v1/", include("reports.api.urls")),
]
handler400 = "fleet.views.errors.bad_request"
handler403 = "fleet.views.errors.forbidden"
handler404 = "fleet.views.errors.not_found"
handler500 = "fleet.views.errors.server_error"
