"""Paging, searching and sorting."""

from typing import Any, get_args

import django_filters
from django.db.models import F, Q, QuerySet
from rest_framework.pagination import PageNumberPagination

from mrv.records.settings.ship import ShipType

SHIP_TYPES = [(name, name.replace("_", " ")) for name in get_args(ShipType)]


class Pages(PageNumberPagination):
    page_size, max_page_size = 100, 1000
    page_size_query_param = "page_size"
    page_size_query_description = f"Results on a page: {page_size} unless given, and at most {max_page_size}."
    invalid_page_message = "There is no such page."

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        link = {"type": ["string", "null"], "format": "uri"}
        properties = {"count": {"type": "integer"}, "next": link, "previous": dict(link), "results": schema}
        return {"type": "object", "required": list(properties), "properties": properties}


class Ordering(django_filters.OrderingFilter):
    """Sorts unknown values last, and keeps ties in one order, so that no row is on two pages."""

    def filter(self, qs: QuerySet[Any], value: list[str] | None) -> QuerySet[Any]:
        order = []
        for parameter in filter(None, value or ()):
            name = self.get_ordering_value(parameter)
            if name.startswith("-"):
                order.append(F(name[1:]).desc(nulls_last=True))
            else:
                order.append(F(name).asc(nulls_last=True))
        return qs.order_by(*order, "pk") if order else qs


def ship_matches(words: str) -> Q:
    """Return a filter by a ship's name or IMO number, for responsibilities `with_ship_names`."""
    return Q(ship_name__icontains=words) | Q(ship__imo__contains=words)
