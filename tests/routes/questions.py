"""Who may read a year's questions and stays, and who may decide."""

from tests.support.roles import MANAGE, READ

ROUTES = {
    **dict.fromkeys(("stays", "stay", "api:questions", "api:stays"), (READ,)),
    **dict.fromkeys(("questions", "api:decisions"), (READ, MANAGE)),
    **dict.fromkeys(("decide", "decide-voyage", "api:answers"), (MANAGE,)),
}
ONLY_POSTED = ()
PARAMETERS = {"key": "2025-01-01", "kind": lambda name: "call" if name == "decide" else "stay"}
