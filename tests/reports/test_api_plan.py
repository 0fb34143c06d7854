"""The monitoring plan through the API."""

import pytest

from fleet.ships.services import add_ship
from tests.support import plans as helpers
from tests.support.api import SHIP, Api, fields
from tests.support.plans import SISTER
from tests.support.stored import stored_ship

office = helpers.office
PLAN = f"{SHIP}plan/"


@pytest.fixture
def api(office):
    return Api(office.user)


def test_a_plan_goes_from_draft_to_approval(api, office):
    draft = api.get(PLAN)
    assert (draft["gaps"], draft["latest_version"], draft["needs_assessment"]) == ([], None, True)
    assert ["Gross tonnage", "44000"] in draft["tables"][1]["rows"]
    body = {"start": "2025-01-01T02:00+02:00", "changes": "First", "setup_version": draft["setup_version"]}
    first = api.post(f"{PLAN}versions/", body, key="once")
    assert first == api.post(f"{PLAN}versions/", body, key="once")
    assert (first["number"], first["start"], first["status"]) == (1, "2025-01-01T00:00:00Z", "submitted_to_verifier")

    office.change(plan={"mass_basis": "air"})
    assert fields(api.post(f"{PLAN}versions/", body, status=409))
    assert [ground["point"] for ground in api.get(f"{PLAN}comparison/")["grounds"]] == ["c"]
    office.fix("2025-06-01", status="assessed")
    (change,) = api.get(f"{PLAN}comparison/?earlier=1&later=2")["differences"]
    assert (change["table"], change["before"], change["after"]) == ("C.2.6", "In vacuum", "In air")
    for step in ("submission", "approval"):
        api.post(f"{PLAN}versions/2/{step}/", {"authority": "Malta", "day": "2025-07-01"}, status=200)
    assert [version["until"] for version in api.results(f"{PLAN}versions/")] == [None, "2025-06-01T00:00:00Z"]
    assert [step["status"] for step in api.get(f"{PLAN}versions/2/")["steps"]] == [
        "submitted_to_verifier", "assessed", "submitted_to_authority", "approved"
    ]  # fmt: skip
    assert not api.post(f"{PLAN}versions/1/withdraw/", {"reason": "Wrong"}, status=200)["is_in_force"]
    assert "plan-1234567-2.xlsx" in api.get(f"{PLAN}plan.xlsx?number=2")["Content-Disposition"]
    api.get(f"{PLAN}plan.xlsx?number=3", status=404)


@pytest.mark.parametrize("start", ["0001-01-01T00:00Z", "9999-12-31T23:59Z", "soon"])
def test_an_impossible_start_is_refused(api, start):
    assert fields(api.post(f"{PLAN}versions/", {"start": start, "changes": "x", "setup_version": 1}, status=400)) == [
        "start"
    ]


def test_procedures_are_written_for_the_company_and_adapted_for_a_ship(api, office):
    def changed(path, status=200, **texts):
        body = {"version": api.get(path)["version"], "reason": "Test", "procedures": texts}
        return api.patch(path, body, status=status)

    def distance(answer):
        return next(procedure for procedure in answer["procedures"] if procedure["key"] == "distance")

    changed("company/procedures/", distance={"system": "ECDIS", "confirmed": True})
    answer = changed(f"{PLAN}procedures/", distance={"responsible": "Mate", "confirmed": False})
    assert (distance(answer)["texts"]["system"], distance(answer)["adapted"]) == ("ECDIS", ["responsible"])
    assert [gap["setting"] for gap in api.get(PLAN)["gaps"]] == ["procedures.distance"]
    assert distance(api.get("company/procedures/"))["ships_with_their_own"] == [office.imo]
    body = {"key": "distance", "version": answer["version"], "reason": "Test"}
    assert distance(api.post(f"{PLAN}procedures/restore/", body, status=200))["adapted"] == []

    wrong = {"nonsense": {}, "no_backup": {}, "cargo": {"colour": "", "confirmed": 1, "title": 3, "system": "\a"}}
    assert fields(changed("company/procedures/", 400, **wrong)) == [
        "nonsense", "no_backup", "cargo.colour", "cargo.confirmed", "cargo.title", "cargo.system"
    ]  # fmt: skip


def test_a_plan_is_copied_only_within_the_company_and_only_as_checked(api, office):
    stored_ship("Rival", ship={"imo": 1111111})
    assert fields(api.post(f"{PLAN}copy/check/", {"to": 1111111}, status=400)) == ["to"]
    sister = helpers.Office(office.user, add_ship(SISTER, by=office.user).imo)
    check = api.post(f"{PLAN}copy/check/", {"to": sister.imo}, status=200)
    assert check.pop("changes")
    assert not sister.settings.sources
    api.post(f"{PLAN}copy/", check | {"to": sister.imo}, status=204)
    assert sister.settings.sources == office.settings.sources
    api.post(f"{PLAN}copy/", check | {"to": sister.imo}, status=409)
