from tests.support.roles import PUBLIC, SIGNED_IN

ROUTES = {
    **dict.fromkeys(("health", "sign-in-code", "lost-password"), (PUBLIC,)),
    **dict.fromkeys(("second-factor", "reminders"), (SIGNED_IN,)),
}
ONLY_POSTED = ("reminders",)
PARAMETERS = {}
