"""The routes of this subject under /api/v1/."""

from fleet.accounts import api, jobs_api
from fleet.api.routes import route

urlpatterns = [
    route("jobs", "jobs/", jobs_api.Jobs),
    route("job", "jobs/<uuid:job>/", jobs_api.OneJob),
    route("me", "me/", api.Me),
    route("tokens", "tokens/", api.Tokens),
    route("token-revoke", "tokens/<int:token>/revoke/", api.TokenRevocation),
]
