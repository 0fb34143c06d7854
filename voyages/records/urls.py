"""The pages of this subject."""

from django.urls import path

from voyages.records import editing_views, views

_SHIP = "ships/<int:imo>/"

urlpatterns = [
    path(f"{_SHIP}records/", views.record_list, name="records"),
    path(f"{_SHIP}records/new/<slug:table>/", editing_views.add_record, name="add-record"),
    path(f"{_SHIP}records/<int:pk>/", views.record, name="record"),
    path(f"{_SHIP}records/<int:pk>/correct/", editing_views.correct, name="correct"),
    path(f"{_SHIP}records/<int:pk>/withdraw/", editing_views.set_withdrawn, {"withdrawn": True}, name="withdraw"),
    path(f"{_SHIP}records/<int:pk>/restore/", editing_views.set_withdrawn, {"withdrawn": False}, name="restore"),
    path(f"{_SHIP}records/<int:pk>/back-to/<int:version>/", editing_views.go_back, name="go-back"),
    path(f"{_SHIP}attachments/<int:pk>/", views.attachment, name="attachment"),
    path(f"{_SHIP}attachments/<int:pk>/withdraw/", views.withdraw_attachment, name="withdraw-attachment"),
]
