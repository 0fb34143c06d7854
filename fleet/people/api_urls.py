"""The routes of this subject under /api/v1/."""

from fleet.api.routes import route
from fleet.people import api

urlpatterns = [
    route("people", "people/", api.People),
    route("person", "people/<int:person>/", api.OnePerson),
    route("password-link", "people/<int:person>/password-link/", api.PasswordLink),
    route("company", "company/", api.OwnCompany),
    route("activity", "company/activity/", api.CompanyActivity),
]
