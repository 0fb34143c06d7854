"""What the lists of routes share."""

from django.urls import URLPattern, path, register_converter
from django.urls.converters import PathConverter
from rest_framework.views import APIView

SHIP = "ships/<int:imo>/"
YEAR = f"{SHIP}years/<int:year>/"


class _TextConverter(PathConverter):
    regex = r"[\s\S]+"  # A name may have slashes, and even line breaks.


register_converter(_TextConverter, "text")


def route(name: str, address: str, view: type[APIView]) -> URLPattern:
    return path(address, view.as_view(), name=name)
