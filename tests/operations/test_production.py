"""The settings of a public server, and its e-mail."""

import sqlite3
from contextlib import closing
from email import message_from_bytes, policy
from types import SimpleNamespace

import pytest
from aiosmtpd.controller import Controller

from scripts.services import free_port, until

PUBLIC = {"MRV_PUBLIC_URL": "https://mrv.example.com"}


def test_djangos_checks_for_deployment_find_nothing(new_site):
    site = new_site("sqlite", is_empty=True, **PUBLIC)
    done = site.python("manage.py", "check", "--deploy", "--fail-level", "DEBUG")
    assert (done.returncode, done.stdout.strip()) == (0, "System check identified no issues (0 silenced)."), done.stderr


@pytest.mark.parametrize(
    ("variable", "value"),
    [("MRV_API_RATE", "many"), ("EMAIL_URL", "mail:hush"), ("DATABASE_URL", "mysql://mrv:hush@127.0.0.1/mrv")],
)
def test_a_wrong_setting_is_named_and_its_password_is_not(new_site, variable, value):
    output = new_site("sqlite", is_empty=True, **{variable: value}).run("serve", status=2)
    assert (variable in output, "hush" in output) == (True, False)


def test_a_database_of_a_later_release_is_left_alone(new_site):
    site = new_site("sqlite")
    with closing(sqlite3.connect(site.folder / "mrv.sqlite3")) as database, database:
        database.execute(
            "INSERT INTO django_migrations (app, name, applied) VALUES ('fleet', '9999_later', '2099-01-01')"
        )
    assert "later release" in site.run("serve", status=1)


def test_reminders_wait_for_the_mail_server_and_then_go_once(new_site):
    received, port = [], free_port()

    async def take(server, session, envelope):
        received.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    site = new_site("sqlite", EMAIL_URL=f"smtp://127.0.0.1:{port}", **PUBLIC)
    assert "19 could not be sent" in site.run("remind", status=1)
    mail_server = Controller(SimpleNamespace(handle_DATA=take), hostname="127.0.0.1", port=port)
    mail_server.start()
    try:
        site.serve()
        until(lambda: len(received) == 19, "the reminders")
        assert "0 e-mails sent" in site.run("remind")
    finally:
        mail_server.stop()
    assert "Third (IMO 9074729) has sent no report since 4 Jan 2025" in received[0].get_content()
    assert site.ok("/health/")["status"] == "ok"
