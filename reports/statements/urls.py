"""The pages of the EU ETS statement."""

from django.urls import path

from reports.statements import views

urlpatterns = [
    path("ships/<int:imo>/statement/", views.statement, name="statement"),
    path("ships/<int:imo>/statement.<slug:suffix>", views.statement, name="statement-download"),
]
