"""The pages of this subject."""

from django.urls import path

from fleet.check_thresholds import views

urlpatterns = [
    path("company/thresholds/", views.company_thresholds, name="company-thresholds"),
]
