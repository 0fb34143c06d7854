"""A real operator's daily export gives by upload what it gives in a folder."""

import pytest
from django.urls import reverse

from fleet.models import Ship
from mrv.records.folder import read_files
from mrv.report import make_report, reporting_period
from tests.support.api import Api, file
from tests.support.raw_export import COLUMNS, MAPPING
from tests.support.round_trip import of_database
from tests.support.ships import SHARED, needs_shared
from tests.support.stored import person
from tests.support.uploading import confirmed, sent
from tests.support.web import fields_of, links_of, signed_in
from voyages.models import Upload

pytestmark = [pytest.mark.django_db, needs_shared]
EXPORT, SETTINGS = SHARED / "data/capesize-own-layout.csv", SHARED / "cases/real-capesize-2018/ship.toml"


@pytest.fixture(scope="module")
def in_a_folder():
    files = {"ship.toml": SETTINGS.read_bytes(), EXPORT.name: EXPORT.read_bytes(), "files.toml": MAPPING.encode()}
    return make_report(read_files(files), reporting_period(2018))


def map_its_columns(client):
    (address,) = links_of(client.get(Upload.objects.first().get_absolute_url()), "/mapping/")
    page = client.get(address)
    assert {"Operation", "Mode", "Port"} <= set(page.context["targets"])
    chosen = {f"column-{at}": COLUMNS.get(head, "") for at, head in enumerate(page.context["form"].heads)}
    page = client.post(address, fields_of(page) | chosen | {"dates": "day_first"})
    values = fields_of(page)
    assert "" in [value for name, value in values.items() if name.startswith("ports-")]
    saved = client.post(address, values | {"save": ""})
    assert saved.status_code == 302, saved.context["form"].errors


@pytest.mark.parametrize("way", ["saved mapping", "files.toml", "page"])
def test_the_raw_export_gives_the_same_report_by_upload(in_a_folder, way):
    office = person("office")
    confirmed(sent(office, {"ship.toml": SETTINGS.read_bytes()}))
    client, files = signed_in(office), [file(EXPORT.name, EXPORT.read_bytes())]
    if way == "saved mapping":
        Api(office).post("company/mappings/", {"text": MAPPING})
    if way == "files.toml":
        files.append(file("files.toml", MAPPING.encode()))
    client.post(reverse("ship-files", args=[in_a_folder.ship.imo]), {"files": files})
    if way == "page":
        map_its_columns(client)
    client.post(Upload.objects.first().get_absolute_url())

    report = of_database(Ship.objects.get(), 2018)
    assert report.mrv["co2_t"] == pytest.approx(in_a_folder.mrv["co2_t"])
    assert report.mrv["distance_nm"] == pytest.approx(in_a_folder.mrv["distance_nm"])
    assert [question.text for question in report.questions] == [question.text for question in in_a_folder.questions]
