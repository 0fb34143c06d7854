"""The pages of the studies."""

from django.urls import path

from reports.studies import views

_STUDIES = "ships/<int:imo>/studies/"

urlpatterns = [
    path(_STUDIES, views.studies, name="studies"),
    path(f"{_STUDIES}<slug:key>/", views.study, name="study"),
    path(f"{_STUDIES}<slug:key>/study.xlsx", views.study, {"is_download": True}, name="study-download"),
]
