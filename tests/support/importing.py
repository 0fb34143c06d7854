"""A small log to import, and changes to its stored records."""

import shutil

import pytest
from django.apps import apps
from django.core.management import call_command

from fleet.access import access_to
from fleet.models import Ship
from tests.support.daily import voyage
from tests.support.round_trip import of_database
from tests.support.ships import write_ship
from tests.support.stored import IMO, person
from voyages.records.services import correct, set_withdrawn

ME = "ME_Consumption_HFO"
LOG = voyage({}, {"ME": 20}, {"ME": 21}, {"ME": 22})


def mrv(*arguments):
    try:
        call_command(*map(str, arguments))
    except SystemExit as stop:
        return stop.code
    return 0


def everything():
    models = [model for app in ("fleet", "voyages") for model in apps.get_app_config(app).get_models()]
    return {model.__name__: list(model.objects.order_by("pk").values()) for model in models}


@pytest.fixture
def run(tmp_path):
    def run(*options, **folder):
        shutil.rmtree(tmp_path / "ship", ignore_errors=True)
        return mrv("import", write_ship(tmp_path / "ship", **folder), *options)

    return run


@pytest.fixture
def access(run):
    run("--company", "Acme", log=LOG)
    return access_to(person("office"), IMO)


def noon(tonnes, number=1):
    return LOG[number] | {ME: tonnes}


def with_noon(*tonnes):
    return [LOG[0], *map(noon, tonnes), *LOG[2:]]


def burnt_t():
    return of_database(Ship.objects.get()).mrv["fuel_t"]["HFO"]


def corrected(access, record, **cells):
    return correct(access, record, cells, version=record.version, reason="Misread", origin="form")


def withdrawn(access, record):
    return set_withdrawn(access, record, True, version=record.version, reason="Not ours", origin="form")
