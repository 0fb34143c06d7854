"""The pages of this subject."""

from django.urls import path

from fleet.people import views

urlpatterns = [
    path("company/", views.company, name="company"),
    path("people/", views.person_list, name="people"),
    path("people/new/", views.add_person, name="add-person"),
    path("people/<int:pk>/", views.change_person, name="person"),
    path("people/<int:pk>/link/", views.password_link, name="password-link"),
]
