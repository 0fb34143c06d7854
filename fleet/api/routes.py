"""What the lists of routes share."""

from django.urls import URLPattern, path
from rest_framework.views import APIView

SHIP = "ships/<int:imo>/"
YEAR = f"{SHIP}years/<int:year>/"


def route(name: str, address: str, view: type[APIView]) -> URLPattern:
    return path(address, view.as_view(), name=name)
