"""Calling the API with a password."""

from base64 import b64encode

from tests.support.api import Api
from tests.support.stored import PASSWORD


def by_password(username, password=PASSWORD):
    return Api(Authorization="Basic " + b64encode(f"{username}:{password}".encode()).decode())
