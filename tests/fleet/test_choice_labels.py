"""One word of ship.toml may mean two things."""

from tests.support.stored import IMO, person, stored_ship
from tests.support.web import signed_in, text_of


def test_the_ciis_ice_correction_is_not_called_an_engine(db):
    stored_ship(ship={"ice_class": "IA", "marpol": {"cii_corrections": ["ice", "reefers"]}})
    client = signed_in(person("office"))
    form = text_of(client.get(f"/ships/{IMO}/setup/marpol/"))
    assert ("Sailing in ice" in form, "Internal combustion engine" in form) == (True, False)
    assert "Corrections claimed Sailing in ice, Reefer containers" in text_of(client.get(f"/ships/{IMO}/setup/"))
