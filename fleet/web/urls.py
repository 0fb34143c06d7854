"""The pages of this subject."""

from django.urls import path

from fleet.web import health

urlpatterns = [
    path("health/", health.health, name="health"),
]
