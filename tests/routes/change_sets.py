"""Who may use the routes of change sets and of a logger's readings."""

from tests.support.roles import ENTER, INSIDERS, MANAGE, READ, rule
from tests.support.stored import IMO
from voyages.models import ChangeSet, Record

ROUTES = {
    **dict.fromkeys(("change-sets", "change-set", "api:change-sets", "api:change-set"), (READ,)),
    **dict.fromkeys(("api:change-set-records", "api:change-set-blocks", "set-aside", "api:set-aside"), (READ,)),
    **dict.fromkeys(("api:readings", "set-aside-retry", "api:set-aside-retry"), (ENTER,)),
    **dict.fromkeys(("set-aside-dismiss", "api:set-aside-dismiss"), (MANAGE,)),
    **dict.fromkeys(("undo", "api:undo", "withdraw-many", "api:withdraw-many"), (MANAGE,)),
    **dict.fromkeys(("original", "api:original"), (rule(("office", "admin", "verifier"), INSIDERS),)),
    **dict.fromkeys(("go-back", "api:record-go-back"), (ENTER,)),
}
ONLY_POSTED = ("set-aside-retry",)
PARAMETERS = {"last": 1, "name": "log.csv"}


def prepare(people):
    first = ChangeSet.objects.filter(ship__imo=IMO).first().pk
    note = Record.objects.get(ship__imo=IMO, table="bunkers").pk
    return {"pk": lambda name: note if name == "go-back" else first, "change_set": first}
