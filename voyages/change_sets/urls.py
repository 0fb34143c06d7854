"""The pages of this subject."""

from django.urls import path

from voyages.change_sets import views

urlpatterns = [
    path("ships/<int:imo>/change-sets/", views.change_set_list, name="change-sets"),
    path("ships/<int:imo>/change-sets/<int:pk>/", views.change_set, name="change-set"),
]
