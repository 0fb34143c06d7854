"""Thresholds for one ship, and for all of a company's."""

from datetime import UTC, datetime

import pytest

from fleet.access import access_to
from fleet.models import Ship
from fleet.setup.services import change_settings
from fleet.ships.services import add_ship
from mrv.records.settings.thresholds import Thresholds
from tests.support.api import SHIP, Api, fields
from tests.support.stored import IMO, engaged_verifier, person, sell_ship, stored_ship
from tests.support.web import errors_of, signed_in, submit, text_of
from voyages.store.calculation import report_for

pytestmark = pytest.mark.django_db
OF_SHIP, OF_COMPANY, SISTER = f"/ships/{IMO}/setup/checks/", "/company/thresholds/", 7654329


def set_on(imo):
    return Ship.objects.get(imo=imo).setup.settings.checks.model_dump(exclude_unset=True)


def test_both_forms_have_every_threshold_with_its_meaning_and_default():
    stored_ship()
    client = signed_in(person("office"))
    for text in (text_of(client.get(page)) for page in (OF_SHIP, OF_COMPANY)):
        for info in Thresholds.model_fields.values():
            assert f"{info.description}. Default: {info.default:g}." in text


def test_a_ships_threshold_needs_a_reason_and_the_verifier_sees_it_beside_its_default():
    stored_ship()
    office = person("office")
    client, verifier = signed_in(office), engaged_verifier(office)
    assert errors_of(submit(client, OF_SHIP, drift_pct="77")).keys() == {"reason"}
    assert errors_of(submit(client, OF_SHIP, drift_pct="-1", reason="Old gauges")).keys() == {"drift_pct"}
    submit(client, OF_SHIP, drift_pct="77", reason="Old gauges")
    for page in ("setup/", "reports/2025/findings/"):
        text = text_of(signed_in(verifier).get(f"/ships/{IMO}/{page}"))
        assert (f" 77 {Thresholds().drift_pct:g}" in text, "Delivery note against" in text) == (True, False)
    listed = Api(verifier).get(f"{SHIP}thresholds/")["thresholds"]
    assert [(threshold["name"], threshold["value"]) for threshold in listed if not threshold["is_default"]] == [
        ("drift_pct", 77)
    ]


def test_the_company_sets_what_it_changes_on_its_current_ships_and_on_no_other():
    stored_ship(ship={"checks": {"delivery_pct": 33}})
    stored_ship(ship={"imo": SISTER})
    stored_ship(ship={"imo": 9000003})
    stored_ship("Rival", ship={"imo": 9000015})
    office = person("office")
    sell_ship(access_to(office, 9000003), at=datetime(2025, 1, 3, tzinfo=UTC), to="", reason="Sold")
    client = signed_in(office)
    submit(client, OF_COMPANY, drift_pct="77", reason="Old gauges")
    thresholds_by_ship = [set_on(imo) for imo in (IMO, SISTER, 9000003, 9000015)]
    assert thresholds_by_ship == [{"drift_pct": 77, "delivery_pct": 33}, {"drift_pct": 77}, {}, {}]
    setup = Ship.objects.get(imo=SISTER).setup
    assert (setup.version, setup.reason, setup.by) == (2, "Old gauges", office)
    assert "of their own Test Ship Delivery note against ship's figure (%): 33 " in text_of(client.get(OF_COMPANY))
    submit(client, OF_COMPANY, drift_pct="", replace_own="on", reason="New gauges")
    assert set_on(IMO) == set_on(SISTER) == {}


def test_a_ship_added_later_takes_the_companys_thresholds_where_its_files_name_none():
    office = person("office")
    submit(signed_in(office), OF_COMPANY, drift_pct="77", delivery_pct="44", reason="Old gauges")
    add_ship({"imo": SISTER, "name": "New", "type": "other", "gross_tonnage": 9000}, by=office)
    assert set_on(SISTER) == {"drift_pct": 77, "delivery_pct": 44}
    for _ in range(2):  # the same folder again undoes nothing
        stored_ship(ship={"checks": {"delivery_pct": 33}})
        assert set_on(IMO) == {"drift_pct": 77, "delivery_pct": 33}


def test_the_api_refuses_a_wrong_threshold_no_reason_and_an_old_version():
    stored_ship()
    api, path = Api(person("office")), "company/thresholds/"
    body = {"version": 1, "reason": "Old gauges", "thresholds": {"drift_pct": 77}}
    for wrong in ({"drift": 1}, {"drift_pct": 0}, {"drift_pct": True}, {"drift_pct": [1]}):
        assert fields(api.patch(path, body | {"thresholds": wrong}, status=400)) == list(wrong)
    assert fields(api.patch(path, body | {"reason": " "}, status=400)) == ["reason"]
    assert api.patch(path, body)["version"] == 2
    api.patch(path, body | {"thresholds": {"drift_pct": 5}}, status=409)
    assert set_on(IMO) == {"drift_pct": 77}


def test_a_buyers_thresholds_do_not_change_the_sellers_report():
    stored_ship()
    seller, buyer = person("office"), person("office", "buyer", "Rival")
    sell_ship(access_to(seller, IMO), at=datetime(2025, 1, 3, 12, tzinfo=UTC), to="Rival", reason="Sold")
    change_settings(Ship.objects.get(), {"checks": {"drift_pct": 77}}, version=2, reason="Ours", by=buyer)
    reports = [report_for(access_to(user, IMO).require_year(2025), 2025) for user in (seller, buyer)]
    assert [report.ship.checks.drift_pct for report in reports] == [Thresholds().drift_pct, 77]
