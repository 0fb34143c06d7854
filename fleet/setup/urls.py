"""The pages of this subject."""

from django.urls import path

from fleet.setup import views

_SETUP = "ships/<int:imo>/setup/"

urlpatterns = [
    path(_SETUP, views.setup, name="setup"),
    path(f"{_SETUP}history/", views.history, name="setup-history"),
    path(f"{_SETUP}history/<int:version>/<path:name>", views.setup_file, name="setup-file"),
    path(f"{_SETUP}earlier/", views.edit_earlier, name="edit-earlier"),
    path(f"{_SETUP}<slug:key>/", views.edit_section, name="edit-section"),
    path(f"{_SETUP}<slug:kind>/edit/", views.edit_equipment, name="edit-equipment"),
    path(f"{_SETUP}<slug:kind>/remove/", views.remove, name="remove-from-setup"),
]
