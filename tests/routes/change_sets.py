"""Who may use the routes of change sets and of a logger's readings."""

from tests.support.roles import ENTER, MANAGE, READ
from tests.support.stored import IMO
from voyages.models import ChangeSet

ROUTES = {
    **dict.fromkeys(("change-sets", "change-set", "api:change-sets", "api:change-set"), (READ,)),
    **dict.fromkeys(("api:change-set-records", "api:change-set-blocks", "set-aside", "api:set-aside"), (READ,)),
    **dict.fromkeys(("api:readings", "set-aside-retry", "api:set-aside-retry"), (ENTER,)),
    **dict.fromkeys(("set-aside-dismiss", "api:set-aside-dismiss"), (MANAGE,)),
}
ONLY_POSTED = ("set-aside-retry",)
PARAMETERS = {"last": 1}


def prepare(people):
    first = ChangeSet.objects.filter(ship__imo=IMO).first().pk
    return {"pk": first, "change_set": first}
