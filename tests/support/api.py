"""Calling the API as a script does, and a company with one ship to call it on."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from fleet.credentials.tokens import create_token
from tests.support.ships import event
from tests.support.stored import IMO, engaged_verifier, person, stored_ship

SHIP = f"ships/{IMO}/"
RECORDS = f"{SHIP}records/"
YEAR = f"{SHIP}years/2025/"
TANK_TABLE = b"Sounding_cm,Volume_m3\n0,0\n1000,1000\n"


class Api:
    """Each call checks the status, and gives the answer's JSON, or else the response."""

    def __init__(self, user=None, **headers):
        self.user = user
        token = {"Authorization": f"Bearer {create_token(user, 'Tests')[1]}"} if user else {}
        self.client = Client(enforce_csrf_checks=True, headers=token | headers)

    def call(self, method, path, body=None, *, form=None, status=200, key=None, **headers):
        content, kind = "" if body is None else body if isinstance(body, str) else json.dumps(body), "application/json"
        if form is not None:
            content, kind = encode_multipart(BOUNDARY, form), MULTIPART_CONTENT
        headers |= {} if key is None else {"Idempotency-Key": key}
        response = self.client.generic(method, f"/api/v1/{path}", content, kind, headers=headers)
        is_json = response.get("Content-Type") == "application/json"
        assert response.status_code == status, response.content[:1000]
        if status >= 400:
            assert response.json().keys() - {"record"} == {"detail", "code", "problems"}
        return response.json() if is_json else response

    def get(self, path, **options):
        return self.call("GET", path, **options)

    def results(self, path):
        return self.get(path)["results"]

    def post(self, path, body=None, *, status=201, **options):
        return self.call("POST", path, body, status=status, **options)

    def patch(self, path, body=None, **options):
        return self.call("PATCH", path, body, **options)

    def delete(self, path, *, status=204, **options):
        return self.call("DELETE", path, status=status, **options)


def noon(time="2025-01-05 12:00", **cells):
    """The report that follows the stored ship's last."""
    return {"table": "log", "cells": event(time, **{"nm": 280, "ME": 23, "AE": 2} | cells)}


def file(name, content):
    return SimpleUploadedFile(name, content)


def fields(refusal):
    return [problem["field"] for problem in refusal["problems"]]


@pytest.fixture
def ship(db):
    return stored_ship()


@pytest.fixture
def officer(ship):
    return Api(person("officer", ships=[ship]))


@pytest.fixture
def office(ship):
    return Api(person("office"))


@pytest.fixture
def admin(ship):
    return Api(person("admin"))


@pytest.fixture
def verifier(office):
    return Api(engaged_verifier(office.user))


@pytest.fixture
def rival(ship):
    return Api(person("admin", "rival", "Rival"))
