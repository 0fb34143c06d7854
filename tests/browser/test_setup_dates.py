"""Replacing a tank's table in the browser, where a file is sent only once."""

from playwright.sync_api import expect

from fleet.models import Ship
from tests.support.dated import DOUBLE_TABLE, LOG, TABLE, sounded, soundings
from tests.support.stored import IMO, person, stored_ship


def test_a_table_is_saved_after_its_figures_were_shown(browse):
    stored_ship(ship=sounded(), files={"tanks/t.csv": TABLE}, log=LOG, soundings=soundings())
    person("office")
    page = browse("office")
    page.goto(f"/ships/{IMO}/setup/tanks/edit/?name=T")
    table = {"name": "yard.csv", "mimeType": "text/csv", "buffer": DOUBLE_TABLE.encode()}
    page.get_by_label("New table").set_input_files(table)
    page.get_by_label("Changed on").fill("2025-01-01")
    page.get_by_label("Reason").fill("Rebuilt at the yard")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Nothing is saved yet")).to_be_visible()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", name="Earlier values")).to_be_visible()
    assert Ship.objects.get().setup.version == 2
