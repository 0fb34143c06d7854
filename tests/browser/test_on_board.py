"""The forms on board in a browser, with the link up."""

import pytest
from playwright.sync_api import expect

from fleet.clock import utc_now
from tests.browser.forms import expect_fault, expect_figures, expect_outbox, field, fill, open_form, press_send
from tests.browser.pages import assert_accessible, assert_fits
from tests.support.board import BIOFUEL, BOARD, ENGINES, METERS, NOON, SAILED, SHIPS, STEADY, cells_of, manned_ship
from tests.support.shared_rules import EXAMPLES
from tests.support.ships import event
from voyages.board.forms.kinds import ENTRY_FORMS
from voyages.board.ship_time import latest_noon


def test_an_ordinary_noon_report_takes_eight_values_and_the_keyboard_alone(browse):
    noon = latest_noon(utc_now(), 0)
    ship = manned_ship(log=[SAILED[0] | {"Date_UTC": f"{noon:%Y-%m-%d}", "Time_UTC": "00:00"}])
    page = browse("officer")
    page.clock.set_fixed_time(f"{noon:%Y-%m-%d}T12:10Z")
    page.goto(BOARD)
    tile = page.get_by_role("link", name="Noon report")
    for _ in range(20):
        page.keyboard.press("Tab")
        if tile.evaluate("tile => tile === document.activeElement"):
            break
    page.keyboard.press("Enter")
    expect(field(page, "Latitude")).to_be_focused()
    for keys in ("50 10 N", "0 30 W", "144", "", "12,5", "1", "4", "78"):
        page.keyboard.type(keys)
        page.keyboard.press("Tab")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Enter")
    expect_outbox(page, "sent")
    stored = {"Date_UTC": f"{noon:%Y-%m-%d}", "Time_UTC": "12:00", "Longitude_East_West": "W", "Distance": "144"}
    stored |= {"ME_Consumption_HFO": "12.5", "AE_Consumption_MGO": "1", "Average_Propeller_Speed": "78"}
    assert cells_of(ship, "log")[-1].items() >= stored.items()


def test_hours_speed_consumption_and_stock_appear_as_the_officer_types(browse):
    manned_ship()
    page = browse("officer")
    open_form(page, "noon")
    fill(page, "2025-03-02 1200", offset="60", Distance="276", ME_Consumption_HFO="24,5")
    expect_figures(page, {"UTC": "2 Mar 2025 11:00", "Hours": "23.0 h", "Speed": "12.0 kn", "HFO burnt": "24.50 t"})
    expect_figures(page, {"New stock of HFO": "975.50 t", "New stock of MGO": "200.00 t"})
    fill(page, offset="-60", Time_Elapsed_Anchoring="2")
    expect_figures(page, {"Hours": "25.0 h", "Speed": "12.0 kn"})
    page.get_by_text("Fuel on board, as measured").click()
    fill(page, HFO_ROB="974")
    expect_figures(page, {"HFO measured, difference": "-1.50 t"})
    fill(page, HFO_ROB="1,030")
    expect(page.locator(".live")).not_to_contain_text("measured")


def test_the_log_shows_no_stock_of_a_fuel_that_a_meter_measures(browse):
    manned_ship("C", ship={"meters": METERS[:1]})
    page = browse("officer")
    open_form(page, "noon")
    fill(page, "2025-03-02 1200", AE_Consumption_MGO="2")
    expect_figures(page, {"New stock of MGO": "198.00 t"})
    expect(page.locator(".live")).not_to_contain_text("HFO")


def test_a_sounding_shows_its_steps_and_a_delivery_its_difference(browse):
    manned_ship("B")
    page = browse("officer")
    open_form(page, "soundings")
    read = {"Sounding_cm": "500", "Temperature_C": "40", "Fuel_Type": "HFO", "Density_At_15dg": "950"}
    fill(page, Trim_m="0", **{f"T1-{name}": text for name, text in read.items()})
    expect_figures(page, {"× Table 54B at 40 °C": "0.9819", "= HFO": "466.42 t"})
    open_form(page, "bunkering")
    fill(page, "2025-03-02 1200", Mass="500", Ship_Mass="497,5")
    expect_figures(page, {"Delivery note": "500.00 t", "Ship's figure": "497.50 t", "Difference": "-2.50 t (-0.5 %)"})


def test_a_port_is_searched_by_name_or_code_and_shown_with_its_country(browse):
    ship = manned_ship()
    page = browse("officer")
    open_form(page, "arrival")
    port, options = page.get_by_role("combobox", name="Arrived at"), page.get_by_role("listbox").get_by_role("option")
    port.fill("naples")
    expect(options).to_have_text(["Napoli (ITNAP), Italy", "Naples (USYUD), United States of America"])
    assert_accessible(page)
    for key in ("ArrowUp", "Enter"):
        port.press(key)
    expect(port).to_have_value("Naples (USYUD), United States of America")
    port.fill("gbimm")
    expect(options).to_have_count(1)
    port.press("Tab")
    expect(port).to_have_value("Immingham (GBIMM), United Kingdom")
    fill(page, "2025-03-02 1200", Distance="240", ME_Consumption_HFO="24", AE_Consumption_MGO="2")
    fill(page, HFO_ROB="976", MGO_ROB="198")
    press_send(page)
    expect_outbox(page, "sent")
    assert cells_of(ship, "log")[-1]["Voyage_To"] == "GBIMM"


def test_the_page_lets_pass_every_position_that_the_server_reads(browse):
    manned_ship()
    page = browse("officer")
    open_form(page, "noon")
    readable = [(example["axis"], example["text"]) for example in EXAMPLES["positions"] if example["cells"]]
    for axis, text in readable:
        fill(page, **{axis: "51.5"})
        press_send(page)
        expect_fault(page, axis, "degrees")
        fill(page, **{axis: text})
        press_send(page)
        expect(field(page, axis)).to_have_attribute("aria-invalid", "false")


def test_an_impossible_value_is_refused_and_an_unusual_one_goes_with_a_remark(browse):
    ship = manned_ship(log=[*SAILED, *(event(f"2025-03-0{day} 12:00", nm=288, ME=20, AE=2) for day in range(2, 8))])
    page = browse("officer", width=380)
    open_form(page, "noon")
    fill(page, "2025-03-08 1200", **NOON | {"Wind_Force_Bft": "44", "ME_Consumption_HFO": "2"})
    press_send(page)
    expect_fault(page, "Wind_Force_Bft", "from 0 to 12")
    expect(field(page, "Wind_Force_Bft")).to_be_focused()
    fill(page, Wind_Force_Bft="4")
    press_send(page)
    expect_fault(page, "ME_Consumption_HFO", "20 t would fit")
    assert_accessible(page)
    fill(page, remark="Under sail")
    press_send(page)
    expect_outbox(page, "sent")
    assert_fits(page)
    assert cells_of(ship, "log")[-1].items() >= {"Distance": "288", "Remarks": "Under sail"}.items()


def test_the_forms_work_without_javascript(browse):
    ship = manned_ship()
    page = browse("officer", java_script_enabled=False)
    page.goto(f"{BOARD}noon/")
    fill(page, "2025-03-02 1200", **NOON | {"Distance": "2880"})
    press_send(page)
    expect_fault(page, "Distance", "kn")
    fill(page, Distance="288")
    press_send(page)
    expect(page.get_by_text("Noon report: sent.")).to_be_visible()
    assert cells_of(ship, "log")[-1]["ME_Consumption_HFO"] == "24"


def ship_with_every_form():
    sources = [*BIOFUEL["ship"]["sources"][:1], ENGINES[1] | {"method": "D"}]
    plan = {"method": "B", "backup_method": "C", "boil_off": "ctms"}
    settings = SHIPS["B"] | {"sources": sources, "meters": METERS[:1], "plan": plan, "ice_class": "IA"}
    return manned_ship("B", **BIOFUEL | {"ship": settings})


@pytest.mark.parametrize(("width", "dark"), [(1280, False), (380, True)], ids=["light and wide", "dark and narrow"])
def test_every_form_is_accessible_and_fits_with_and_without_errors(browse, width, dark):
    ship_with_every_form()
    page = browse("officer", width, dark, service_workers="block")
    page.goto(BOARD)
    expect(page.locator(".tile")).to_have_count(len(ENTRY_FORMS))
    assert_accessible(page)
    assert_fits(page)
    for kind in ENTRY_FORMS:
        open_form(page, kind)
        assert_accessible(page)
        fill(page, time="")
        press_send(page)
        expect_fault(page, "time", "Fill in")
        page.evaluate("document.querySelectorAll('details').forEach((part) => (part.open = true))")
        assert_accessible(page)
        assert_fits(page)


def test_the_model_speaks_while_the_officer_types(browse):
    manned_ship(log=STEADY)
    page = browse("officer")
    open_form(page, "noon")
    fill(page, "2025-03-22 1200", **NOON | {"ME_Consumption_HFO": "17"})
    expect(page.locator("#cautions")).to_contain_text("The main engine burnt 17.0 t in 24.0 h")
    expect(page.locator("#served-figures")).to_contain_text("Main engine, expected")


def test_a_forgotten_report_splits_the_next_one_and_an_outage_is_sent(browse):
    ship = manned_ship(
        log=[*STEADY, event("2025-03-23 12:00", nm=578, ME=48.3, AE=4.1)],
        ship=SHIPS["C"] | {"plan": {"method": "A", "backup_method": "C"}, "sources": ENGINES},
    )
    page = browse("officer")
    open_form(page, "noon")
    fill(page, "2025-03-22 1200", **NOON)
    press_send(page)
    expect_fault(page, "later_report", "290 nm")
    fill(page, later_report="split")
    press_send(page)
    expect_outbox(page, "sent")
    assert ship.records.get(version=2).cells["Distance"] == "290"
    open_form(page, "outage")
    fill(page, "2025-03-20 0800", until_date="2025-03-22", until_time="0900", instrument="Meter:M1", Cause="Seized")
    press_send(page)
    expect_outbox(page, "sent", "sent")
    assert cells_of(ship, "outages")[0]["Outage_End"] == "2025-03-22 09:00"
