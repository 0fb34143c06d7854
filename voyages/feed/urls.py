"""The pages of this subject."""

from django.urls import path

from voyages.feed import views

_SET_ASIDE = "ships/<int:imo>/readings/set-aside/"

urlpatterns = [
    path(_SET_ASIDE, views.set_aside, name="set-aside"),
    path(f"{_SET_ASIDE}retry/", views.try_again, name="set-aside-retry"),
    path(f"{_SET_ASIDE}dismiss/<int:last>/", views.dismiss, name="set-aside-dismiss"),
]
