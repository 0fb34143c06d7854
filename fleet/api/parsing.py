"""Reading a request's body."""

import json
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from rest_framework.exceptions import ParseError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from mrv.errors import quoted

_DEEPEST = 12
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class OneFormat(DefaultContentNegotiation):
    """Each address has one format, whatever a client says it accepts. An error is JSON, also in place of a PDF."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        first = next(iter(renderers))
        return first, first.media_type


class JsonParser(BaseParser):
    """Refuses what could be read in two ways, or could not be stored."""

    media_type = "application/json"
    read_number: Callable[[str], Any] | None = None
    read_constant: Callable[[str], Any] | None = None  # for NaN and Infinity

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        content = read_body(stream)
        try:
            body = json.loads(
                content,
                parse_float=self.read_number,
                parse_int=self.read_number,
                parse_constant=self.read_constant,
                object_pairs_hook=_without_repeats,
            )
            self.check(body)
        except (ValueError, RecursionError) as error:
            raise ParseError(f"The body cannot be read as JSON: {error}.") from None
        return body

    def check(self, body: Any) -> None:
        check_storable(body)


class CellParser(JsonParser):
    """A number stays the text that was sent: 21.40 is not 21.4."""

    read_number = str


def read_body(stream: IO[Any]) -> bytes:
    content = stream.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
    if len(content) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
        raise RequestDataTooBig
    return content


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"{quoted(key)} is there twice")
    return members


def check_storable(value: Any, depth_left: int = _DEEPEST) -> None:
    """Raise ValueError if a database could not store this JSON."""
    if isinstance(value, str):
        if _UNSTORABLE.search(value):
            raise ValueError(f"{quoted(value)} has a character that cannot be stored")
    elif isinstance(value, float) and not math.isfinite(value):
        raise ValueError("a number is not finite")
    elif isinstance(value, dict | list):
        if not depth_left:
            raise ValueError("it is nested too deeply")
        children = [*value, *value.values()] if isinstance(value, dict) else value
        for child in children:
            check_storable(child, depth_left - 1)
