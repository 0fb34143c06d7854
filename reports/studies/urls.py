"""The pages of the studies."""

from django.urls import path

from reports.studies import views

_STUDIES = "ships/<int:imo>/studies/"

urlpatterns = [
    path(_STUDIES, views.study_list, name="studies"),
    path(f"{_STUDIES}<slug:key>/", views.study_page, name="study"),
    path(f"{_STUDIES}<slug:key>/study.xlsx", views.study_page, {"is_download": True}, name="study-download"),
]
