"""Lost passwords, the second factor, the API's rate, the content policy, and what the log leaves out."""

import base64
import io
import logging
import re
import sys

import pytest
from django.core.cache import cache
from django.core.management import call_command
from django.test import Client
from django.urls import reverse
from django_otp.oath import totp
from django_otp.plugins.otp_static.models import StaticDevice
from django_otp.plugins.otp_totp.models import TOTPDevice

from fleet.credentials import second_factor
from fleet.credentials.tokens import create_token
from fleet.infrastructure import mail
from fleet.people.services import password_path
from mrv.logs import WithoutSecrets
from tests.support.api import Api
from tests.support.stored import PASSWORD, person
from tests.support.web import errors_of, signed_in, text_of

CODE, SECOND, LOST = "/sign-in/code/", "/account/second-factor/", "/sign-in/lost-password/"
NEW = dict.fromkeys(("new_password1", "new_password2"), "a following wind")


@pytest.fixture
def user(db):
    cache.clear()
    user = person("office")
    user.email = "Desk@example.com"
    user.save()
    return user


@pytest.fixture
def app(user):
    """Turns the second factor on. `app()` is the next code, and `app.spare` are the recovery codes."""
    client = signed_in(user)
    key = base64.b32decode(re.search(r'id="key">(\w+)', client.get(SECOND).content.decode())[1])
    assert client.post(SECOND, {"code": f"{totp(key):06}", "password": "wrong"}).status_code == 422
    assert not second_factor.is_on(user)
    page = client.post(SECOND, {"code": f"{totp(key):06}", "password": PASSWORD})
    code = f"{totp(key, drift=1):06}"

    def next_code():
        return code

    next_code.spare = re.findall(r"<li>\s*<code>(\w+)", page.content.decode())
    return next_code


def with_password():
    client = Client()
    assert client.post("/sign-in/?next=/account/", {"username": "office", "password": PASSWORD}).url == CODE
    return client


def is_in(client):
    page, api = client.get("/account/").status_code == 200, client.get("/api/v1/me/").status_code == 200
    assert page == api
    return page


def wait_out_the_delay():
    for kind in (TOTPDevice, StaticDevice):
        kind.objects.update(throttling_failure_count=0)


def test_with_a_second_factor_the_password_alone_opens_nothing(app):
    client = with_password()
    assert not is_in(client)
    assert client.post(CODE, {"code": f"{app()[:3]} {app()[3:]}"}).url == "/account/"
    assert is_in(client)
    assert list(errors_of(with_password().post(CODE, {"code": app()}))) == ["code"]
    assert Client().post(CODE, {"code": app()}).url == "/sign-in/"


def test_turning_it_on_signs_that_person_out_everywhere_else(user):
    here, elsewhere, copy, colleague = signed_in(user), signed_in(user), Client(), signed_in(person("admin"))
    copy.cookies["sessionid"] = here.cookies["sessionid"].value
    assert is_in(copy)
    key = second_factor.offered_app(user).bin_key
    here.post(SECOND, {"code": f"{totp(key):06}", "password": PASSWORD})
    assert list(map(is_in, (here, elsewhere, copy, colleague))) == [True, False, False, True]


def test_each_wrong_code_doubles_the_wait(app, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 100
    client = with_password()
    assert "is wrong" in text_of(client.post(CODE, {"code": f"{(int(app()) + 1) % 10**6:06}"}))
    assert "too soon" in text_of(client.post(CODE, {"code": app()}))
    assert not is_in(client)


def test_a_recovery_code_works_once_and_turning_off_takes_a_code(app, user):
    assert len(set(app.spare)) == 8
    assert (client := with_password()).post(CODE, {"code": app.spare[0].upper()}).status_code == 302
    assert client.post(SECOND, {"code": app.spare[0], "password": PASSWORD}).status_code == 422
    wait_out_the_delay()
    assert client.post(SECOND, {"code": app.spare[1], "password": PASSWORD}).status_code == 302
    assert not second_factor.is_on(user)


def test_neither_a_password_link_nor_the_api_goes_round_the_second_factor(app, user):
    basic = base64.b64encode(f"office:{PASSWORD}".encode()).decode()
    assert "needs a token" in Api(Authorization=f"Basic {basic}").get("me/", status=401)["detail"]
    assert Api(user).get("me/")["username"] == "office"
    halfway, client = with_password(), Client()
    user.refresh_from_db()
    assert (client.post(client.get(password_path(user)).url, NEW).url, is_in(client)) == (CODE, False)
    assert halfway.post(CODE, {"code": app()}).url == "/sign-in/"  # it knew the old password


def test_a_lost_password_is_replaced_by_e_mail_and_the_answer_names_no_account(user, settings, mailoutbox, client):
    assert "sends no e-mail" in text_of(client.get(LOST))
    settings.HAS_EMAIL, settings.PUBLIC_URL = True, "https://mrv.example.com"
    names = ("nobody", "desk@example.com", "Office")
    assert len({text_of(client.post(LOST, {"name": name}, follow=True)) for name in names}) == 1
    mail._outbox.submit(int).result()
    (message,) = mailoutbox
    link = re.search(r"https://mrv\.example\.com(/password/\S+)", message.body)[1]
    client.post(client.get(link).url, NEW)
    assert (is_in(client), Client().get(link).context["validlink"]) == (True, False)


def test_the_api_limits_each_person_and_says_when_to_come_back(user, settings):
    settings.API_REQUESTS_A_MINUTE = 2
    Api(user).get("me/")
    Api(user).get("ships/")
    refusal = Api(user).client.get("/api/v1/me/")
    assert (refusal.status_code, refusal.json()["code"]) == (429, "throttled")
    assert 0 < int(refusal["Retry-After"]) <= 60
    Api(person("admin")).get("me/")


def test_the_log_has_no_token_link_or_password(user):
    token, link = create_token(user, "Tests")[1], password_path(user)
    secrets = [token[4:], link.split("/")[3], "hush"]
    try:
        raise ValueError(f"{link} redis://:hush@broker/0 postgres://mrv:hush@db/mrv password=hush")
    except ValueError:
        record = logging.makeLogRecord({"msg": "Bearer %s", "args": (token,), "exc_info": sys.exc_info()})
    text = WithoutSecrets().format(record).splitlines()
    assert [secret for secret in secrets if secret in text[0] + text[-1]] == []
    assert "@db/mrv" in text[-1]


@pytest.mark.parametrize("path", ["/sign-in/", "/account/", "/api/v1/me/", "/no-such-page/"])
def test_every_answer_allows_only_the_sites_own_scripts_and_no_frame(user, path):
    for client in (Client(), signed_in(user)):
        policy = client.get(path)["Content-Security-Policy"]
        assert {"default-src 'self'", "object-src 'none'", "frame-ancestors 'none'"} <= set(policy.split("; "))
        assert "unsafe" not in policy
        assert "script-src" not in policy


@pytest.mark.parametrize("way", ["link", "account", "command", "second factor"])
def test_securing_an_account_revokes_its_tokens_and_no_others(user, monkeypatch, way):
    script, colleague = Api(user), Api(person("admin"))
    script.get("me/")
    if way == "link":
        client = Client()
        client.post(client.get(password_path(user)).url, NEW)
    elif way == "account":
        signed_in(user).post(reverse("change-password"), NEW | {"old_password": PASSWORD})
    elif way == "command":
        monkeypatch.setattr("sys.stdin", io.StringIO("a following wind\n"))
        call_command("user", "office")
    else:
        key = second_factor.offered_app(user).bin_key
        signed_in(user).post(SECOND, {"code": f"{totp(key):06}", "password": PASSWORD})
    script.get("me/", status=401)
    colleague.get("me/")
    Api(user).get("me/")


def test_a_sign_in_that_only_strengthens_the_hash_keeps_the_tokens(user, settings):
    script = Api(user)
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.ScryptPasswordHasher", *settings.PASSWORD_HASHERS]
    Client().post("/sign-in/", {"username": "office", "password": PASSWORD})
    user.refresh_from_db()
    assert user.password.startswith("scrypt")
    script.get("me/")
