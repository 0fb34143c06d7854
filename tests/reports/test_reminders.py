"""E-mail about silent ships and deadlines."""

from datetime import UTC, datetime

import pytest
from django.utils import timezone

from fleet.models import User
from reports.overview.reminders import send_reminders
from tests.support.api import RECORDS, Api, noon
from tests.support.stored import engaged_verifier, person, stored_ship
from tests.support.web import signed_in, text_of


@pytest.fixture
def mail_on(db, settings, monkeypatch, mailoutbox):
    """Gives the e-mails that are sent at noon of a day."""
    settings.HAS_EMAIL, settings.PUBLIC_URL = True, "https://mrv.example.com"
    person("officer", ships=[stored_ship()])
    engaged_verifier(person("office"))
    User.objects.update(email="desk@example.com")

    def sent(*day):
        monkeypatch.setattr(timezone, "now", lambda: datetime(*day, 12, tzinfo=UTC))
        mailoutbox.clear()
        send_reminders()
        return [message.body for message in mailoutbox]

    return sent


def test_the_office_hears_once_of_each_silence(mail_on):
    assert mail_on(2025, 1, 5) == []
    (text,) = mail_on(2025, 1, 7)
    assert "Test Ship (IMO 1234567) has sent no report since 4 Jan 2025" in text
    assert mail_on(2025, 1, 8) == []
    Api(User.objects.get(username="officer")).post(RECORDS, noon())
    assert ["since 5 Jan 2025" in text for text in mail_on(2025, 1, 9)] == [True]


def test_a_deadline_is_told_a_month_a_week_and_a_day_ahead(mail_on):
    days = [(2, 28), (3, 1), (3, 2), (3, 24), (3, 29), (3, 30), (3, 31), (4, 1)]
    told = [day for day in days if "emissions reports for 2025: due 31 March 2026" in "".join(mail_on(2026, *day))]
    assert told == [(3, 1), (3, 24), (3, 30)]


def test_another_company_hears_nothing_of_the_ship_and_anyone_can_stop_them(mail_on):
    User.objects.filter(pk=person("office", "rival", "Rival").pk).update(email="rival@example.com")
    client = signed_in(User.objects.get(username="office"))
    assert "Start them" in text_of(client.post("/account/reminders/", {"wanted": "no"}, follow=True))
    assert "Test Ship" not in "".join(mail_on(2025, 1, 7))
