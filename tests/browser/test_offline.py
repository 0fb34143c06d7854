"""The forms on board while the link is down. It is cut between browser and server, so the service worker feels it."""

import socket
import socketserver
import threading
from contextlib import suppress
from select import select
from time import monotonic
from urllib.parse import urlsplit

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from fleet.infrastructure import blobs
from tests.browser.forms import expect_fault, expect_figures, expect_outbox, field, fill, open_form, press_send
from tests.browser.pages import PATIENCE_MS, assert_accessible, assert_fits, sign_in
from tests.support.board import BIOFUEL, BOARD, ENGINES, NOON, STEADY, cells_of, manned_ship
from tests.support.stored import person
from voyages.board import port_list

DAY_2, DAY_3 = "2025-03-02 1200", "2025-03-03 1200"
READY = "Ready to work offline."
PROTECTS_DATA = "if (isSecureContext) StorageManager.prototype.persist = async () => true;"
# Chrome 109 is the last for Windows 7 and 8.1. These came after it.
AS_CHROME_109 = """
for (const name of ["toSorted", "toReversed", "toSpliced", "with"]) delete Array.prototype[name];
for (const name of ["map", "filter", "find", "some", "every", "reduce", "flatMap", "forEach", "take", "toArray"])
  delete Iterator.prototype[name];
for (const name of ["union", "intersection", "difference", "isSubsetOf"]) delete Set.prototype[name];
delete Object.groupBy, delete Map.groupBy, delete Array.fromAsync, delete Promise.withResolvers, delete Promise.try;
delete AbortSignal.any, delete URL.parse, delete URL.canParse, delete URLSearchParams.prototype.size;
"""


class Link(socketserver.ThreadingTCPServer):
    """A relay on loopback. Its state is "up", "down", "stalled", or "failing": down once a report has got through."""

    daemon_threads, request_queue_size = True, 50

    def __init__(self, server_url):
        super().__init__(("127.0.0.1", 0), _Relay)
        self.shore = urlsplit(server_url).hostname, urlsplit(server_url).port
        self.url, self.state = f"http://127.0.0.1:{self.server_address[1]}", "up"


class _Relay(socketserver.BaseRequestHandler):
    def handle(self):
        link, ship, is_report = self.server, self.request, False
        with suppress(OSError), socket.create_connection(link.shore) as shore:
            while data := (source := select([ship, shore], [], [])[0][0]).recv(65536):
                is_report = is_report or data.startswith(b"POST ")
                if link.state == "failing" and is_report and source is shore:
                    link.state = "down"
                if link.state == "down":
                    return
                if link.state != "stalled":
                    (shore if source is ship else ship).sendall(data)


@pytest.fixture
def link(server):
    with Link(server.url) as relay:
        threading.Thread(target=relay.serve_forever, args=[0.05], daemon=True).start()
        yield relay
        relay.shutdown()


@pytest.fixture
def at_sea(link, browse):
    """A ship, and the page of an officer who has seen only the board before the link went down."""

    def sail(*args, width=1280, dark=False, **tables):
        ship, page = manned_ship(*args, **tables), browse("officer", width, dark, base_url=link.url)
        page.context.add_init_script(AS_CHROME_109 + PROTECTS_DATA)
        page.goto(BOARD)
        expect(page.locator("#kept")).to_have_text(READY)
        link.state = "down"
        return ship, page

    return sail


def queue(page, kind, when, **values):
    open_form(page, kind)
    fill(page, when, **values)
    send_to_outbox(page)


def send_to_outbox(page):
    press_send(page)
    page.wait_for_url(f"**{BOARD}")


def restore(link, page):
    link.state = "up"
    page.evaluate("dispatchEvent(new Event('online'))")


def days(ship):
    return [cells["Date_UTC"][-2:] for cells in cells_of(ship, "log")[1:]]


def test_a_form_never_visited_opens_searches_ports_and_keeps_its_draft(at_sea):
    _, page = at_sea()
    page.goto("/account/")
    expect(page.locator("#link-state")).to_contain_text("That page needs a connection")
    open_form(page, "departure")
    fill(page, DAY_2, offset="330", Cargo_Mt="5000,5", Voyage_From="Imming")
    page.get_by_role("option", name="GBIMM").click()
    page.get_by_label("Bunkers").check()
    page.reload()
    kept = {
        "date": "2025-03-02",
        "offset": "330",
        "Cargo_Mt": "5000,5",
        "Voyage_From": "Immingham (GBIMM), United Kingdom",
    }
    for name, text in kept.items():
        expect(field(page, name)).to_have_value(text)
    expect(page.get_by_label("Bunkers")).to_be_checked()
    page.get_by_role("button", name="Begin again").click()
    expect(field(page, "Cargo_Mt")).to_have_value("")


def test_a_form_opens_when_the_link_is_stalled_and_not_dead(at_sea, link):
    _, page = at_sea()
    link.state = "stalled"
    open_form(page, "noon")
    expect(field(page, "Latitude")).to_be_focused()


def test_a_blank_port_or_a_doubtful_number_is_asked_about_before_it_is_queued(at_sea):
    _, page = at_sea()
    open_form(page, "departure")
    fill(page, DAY_2, Cargo_Mt="60,000", Distance="12 nm")
    press_send(page)
    faults = {"Voyage_From": "Which port?", "Voyage_To": "Which port?", "Purposes_Of_Call": "Tick"}
    for name, words in (faults | {"Cargo_Mt": "60000", "Distance": "not a number"}).items():
        expect_fault(page, name, words)
    page.get_by_label("The next port is not known yet").check()
    press_send(page)
    expect(field(page, "Voyage_To")).to_have_attribute("aria-invalid", "false")


def test_queued_reports_build_on_each_other_and_arrive_by_themselves_in_order(at_sea, link):
    ship, page = at_sea()
    page.clock.install()
    queue(page, "noon", DAY_2, offset="60", **NOON)
    open_form(page, "noon")
    expect(field(page, "offset")).to_have_value("60")
    expect(field(page, "Distance")).to_have_value("")
    fill(page, DAY_3, offset="120", **NOON)
    expect_figures(page, {"Hours": "23.0 h", "New stock of HFO": "952.00 t"})
    page.clock.set_system_time("2020-01-01")  # the computer's clock may be put back as well
    send_to_outbox(page)
    expect_outbox(page, "waiting", "waiting")
    expect(page.locator("#link-state")).to_contain_text("Waiting for a connection: 2 reports")
    assert days(ship) == []
    link.state = "up"
    deadline = monotonic() + PATIENCE_MS / 1000
    while "sent" not in page.locator("#outbox .badge").all_inner_texts() and monotonic() < deadline:
        page.clock.fast_forward(15_000)
    expect_outbox(page, "sent", "sent")
    expect(page.locator("#latest li")).to_have_count(3)
    assert days(ship) == ["02", "03"]


def test_a_report_whose_reply_was_lost_arrives_once(at_sea, link):
    ship, page = at_sea()
    link.state = "failing"
    queue(page, "noon", DAY_2, **NOON)
    expect(page.locator("#outbox")).to_contain_text("There is no connection")
    assert days(ship) == ["02"]
    restore(link, page)
    expect_outbox(page, "sent")
    assert days(ship) == ["02"]


def test_a_double_press_and_two_tabs_send_one_report(at_sea, link):
    ship, page = at_sea()
    other = page.context.new_page()
    other.goto(BOARD)
    open_form(page, "noon")
    fill(page, DAY_2, **NOON)
    page.locator("#entry .primary").evaluate("button => (button.click(), button.click())")
    for tab in (page, other):
        expect_outbox(tab, "waiting")
    for tab in (page, other):
        restore(link, tab)
    for tab in (page, other):
        expect_outbox(tab, "sent")
    assert days(ship) == ["02"]


def test_a_report_outlasts_its_sign_in_and_waits_for_its_own_author(at_sea, link):
    ship, page = at_sea()
    person("officer", "mate", ships=[ship])
    queue(page, "noon", DAY_2, **NOON)
    Session.objects.all().delete()
    restore(link, page)
    page.locator("#link-state").get_by_role("link", name="Sign in").click()
    sign_in(page, "mate")
    expect(page.locator("#outbox")).to_contain_text("officer typed this")
    queue(page, "bunkering", DAY_3, BDN_Number="B-1", Fuel_Type="HFO", Mass="100")
    expect_outbox(page, "waiting", "sent")
    assert days(ship) == []
    page.get_by_role("button", name="Sign out").click()
    page.wait_for_url("**/sign-in/")
    sign_in(page, "officer")
    page.goto(BOARD)
    expect_outbox(page, "sent", "sent")
    assert [record.versions.get().by.username for record in ship.records.filter(table="log")[1:]] == ["officer"]


def test_a_queued_delivery_keeps_its_file_through_a_refusal(at_sea, link, tmp_path):
    ship, page = at_sea()
    (scan := tmp_path / "note.pdf").write_bytes(b"%PDF-1 note")
    open_form(page, "bunkering")
    fill(page, DAY_2, BDN_Number="B-1", Fuel_Type="HFO", Mass="500", Sulphur_Content="49")
    page.get_by_label("Scan of the delivery note").set_input_files(scan)
    send_to_outbox(page)
    scan.unlink()
    restore(link, page)
    expect_outbox(page, "refused")
    page.get_by_role("link", name="Open and correct it").click()
    expect(page.locator("#kept-files")).to_contain_text("note.pdf")
    fill(page, Sulphur_Content="0,49")
    send_to_outbox(page)
    expect_outbox(page, "sent")
    assert blobs.load(ship.records.get(table="bunkers").attachments.get().digest) == b"%PDF-1 note"


def test_a_delivery_goes_before_the_waiting_report_that_counts_it_and_can_be_burnt_from(at_sea, link):
    ship, page = at_sea(**BIOFUEL)
    open_form(page, "noon")
    page.get_by_text("Fuel on board, as measured").click()
    fill(page, DAY_2, **NOON, HFO_ROB="1476")
    send_to_outbox(page)
    queue(page, "bunkering", "2025-03-02 0800", BDN_Number="B-1", Fuel_Type="HFO", Mass="500")
    queue(page, "bunkering", "2025-03-02 1400", BDN_Number="BIO-2", Fuel_Type="BIO_DIESEL", Mass="50")
    open_form(page, "noon")
    fill(page, DAY_3, **NOON, ME_Consumption="5", ME_Fuel_BDN="BIO-2")
    expect_figures(page, {"New stock of BIO_DIESEL": "145.00 t"})
    send_to_outbox(page)
    restore(link, page)
    expect_outbox(page, *["sent"] * 4)
    assert cells_of(ship, "log")[-1]["ME_Fuel_BDN"] == "BIO-2"


def test_a_change_of_fuel_that_still_waits_is_the_next_readings_fuel(at_sea):
    _, page = at_sea("C", ship={"sources": [ENGINES[0], ENGINES[1] | {"fuels": ["HFO", "MGO"]}]})
    queue(page, "meters", DAY_2, **{"M2-Reading": "5000", "M2-Fuel_Type": "MGO"})
    open_form(page, "meters")
    expect(field(page, "M2-Fuel_Type")).to_have_value("MGO")
    fill(page, DAY_3)
    expect(page.locator(".live")).to_contain_text("Offline")


def refuse_the_first_of_two(link, page, second):
    queue(page, "noon", DAY_2, **NOON, Wind_Force_Bft="44")
    queue(page, "noon", second, **NOON)
    restore(link, page)
    expect_outbox(page, "refused", "waiting")


def test_a_refused_report_holds_later_ones_until_it_is_mended(at_sea, link):
    ship, page = at_sea(width=380, dark=True)
    refuse_the_first_of_two(link, page, DAY_3)
    expect(page.locator("#outbox li")).to_contain_text(["the refused report", "Wind (Beaufort): 44"])
    assert_accessible(page)
    assert_fits(page)
    assert days(ship) == []
    page.get_by_role("link", name="Open and correct it").last.click()
    expect_fault(page, "Wind_Force_Bft", "impossible")
    fill(page, Wind_Force_Bft="4")
    send_to_outbox(page)
    expect_outbox(page, "sent", "sent")
    assert days(ship) == ["02", "03"]


def test_discarding_a_refused_report_lets_the_next_go(at_sea, link):
    ship, page = at_sea()
    refuse_the_first_of_two(link, page, "2025-03-02 1300")
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Discard").last.click()
    expect_outbox(page, "sent")
    assert [cells["Time_UTC"] for cells in cells_of(ship, "log")[1:]] == ["13:00"]


def test_a_waiting_report_can_be_mended_before_it_goes(at_sea, link):
    ship, page = at_sea()
    queue(page, "noon", DAY_2, **NOON)
    page.get_by_role("link", name="Open and correct it").click()
    expect(field(page, "Distance")).to_have_value("288")
    fill(page, Distance="278")
    send_to_outbox(page)
    restore(link, page)
    expect_outbox(page, "sent")
    assert [cells["Distance"] for cells in cells_of(ship, "log")[1:]] == ["278"]


def test_the_simple_checks_speak_while_typing_with_the_link_down(at_sea):
    _, page = at_sea(log=STEADY)
    open_form(page, "noon")
    cautions = page.locator("#cautions")
    for values, caution in (
        ({"ME_Consumption_HFO": "2,4"}, "2.4 t for the main engine is very little for 12.0 kn"),
        ({"Distance": "2880"}, "120.0 kn is more than this ship can make"),
        ({"AE_Consumption_MGO": "20"}, "far more than the generators usually burn"),
    ):
        fill(page, "2025-03-22 1200", **NOON | values)
        expect(cautions).to_contain_text(caution)
    assert_accessible(page)
    fill(page, "2025-03-22 1200", **NOON)
    expect(cautions).to_be_empty()


def test_the_board_is_not_ready_until_the_browser_protects_its_data(browse):
    manned_ship()
    page = browse("officer")
    page.add_init_script("""
        let isAllowed = false;
        Object.defineProperty(Notification, "permission", { value: "default" });
        Notification.requestPermission = async () => (isAllowed = true);
        StorageManager.prototype.persist = async () => isAllowed;
    """)
    page.goto(BOARD)
    expect(page.locator("#kept")).to_contain_text("may delete waiting reports")
    page.get_by_role("button", name="allow notifications").click()
    expect(page.locator("#kept")).to_have_text(READY)


def test_a_browser_that_cannot_run_the_forms_is_not_ready(browse):
    manned_ship()
    page = browse("officer")
    page.add_init_script(PROTECTS_DATA + "delete AbortSignal.timeout;")
    page.goto(BOARD)
    expect(page.locator("#kept")).to_contain_text("too old")


def test_a_newer_list_of_ports_reaches_the_ship(at_sea, link, monkeypatch):
    _, page = at_sea()
    newer = port_list.port_list().replace(b'"Immingham"', b'"Newhumber"')
    for module in ("voyages.board.port_list", "voyages.board.views"):
        monkeypatch.setattr(f"{module}.port_list", lambda: newer)
    link.state = "up"
    page.reload()
    expect(page.locator("#kept")).to_have_text(READY)
    link.state = "down"
    open_form(page, "departure")
    fill(page, DAY_2, Voyage_From="Newhumb")
    expect(page.get_by_role("option", name="GBIMM")).to_be_visible()
