"""Who may read a year's questions and stays, and who may decide."""

from tests.roles import READ

ROUTES = {"questions": (READ,)}
ONLY_POSTED = ()
PARAMETERS = {}
