"""Emission sources, tanks and meters. Each change is a new version of the set-up."""

from dataclasses import replace
from typing import Any

from django.http import Http404
from rest_framework.parsers import MultiPartParser

from fleet.api.endpoints import reads, writes
from fleet.api.parsing import JsonParser
from fleet.errors import ConflictError, RefusedError
from fleet.models import Setup
from fleet.setup import serializers
from fleet.setup.api import DatedEditSerializer, SetupEndpoint
from fleet.setup.dating import Timing
from fleet.setup.services import last_name_in, put_equipment, remove_equipment

EquipmentInSetup = tuple[Any, Setup]


class _Equipment(SetupEndpoint):
    topic, section = "Equipment", ""

    def listed(self, setup: Setup) -> list[EquipmentInSetup]:
        return [(item, setup) for item in getattr(setup.settings, self.section)]

    def named(self, setup: Setup, name: str) -> EquipmentInSetup:
        for item in self.listed(setup):
            if item[0].id == name:
                return item
        raise Http404

    def save(
        self, name: str | None, *, reason: str, timing: Timing, version: int = 0, table: Any = None, **values: Any
    ) -> EquipmentInSetup:
        ship = self.access.ship
        try:
            put_equipment(
                ship,
                self.section,
                name,
                values,
                table=None if table is None else (table.name, table.read()),
                version=version or self.latest.version,
                reason=reason,
                by=self.user,
                timing=timing,
            )
        except ConflictError:
            raise
        except RefusedError as error:
            raise RefusedError(
                replace(problem, field=last_name_in(problem.field)) for problem in error.problems
            ) from None
        return self.named(ship.setup, values.get("id") or name or "")


class _OneItem(_Equipment):
    # The handler looks it up, so that a repeated removal or renaming still finds its receipt.
    def item(self) -> EquipmentInSetup:
        return self.named(self.latest, self.kwargs["name"])

    def change(self, values: dict[str, Any]) -> EquipmentInSetup:
        return self.save(self.item()[0].id, **values)

    @writes(DatedEditSerializer, None)
    def delete(self, version: int, reason: str, timing: Timing) -> None:
        """Remove one of the {view.section}.

        This is refused while a record names it.
        """
        name = self.item()[0].id
        remove_equipment(
            self.access.ship, self.section, name, version=version, reason=reason, by=self.user, timing=timing
        )


class Sources(_Equipment):
    section = "sources"

    @reads(serializers.SourceSerializer, paged=True)
    def get(self) -> list[EquipmentInSetup]:
        """List the emission sources."""
        return self.listed(self.latest)

    @writes(serializers.NewSourceSerializer, serializers.SourceSerializer, status=201)
    def post(self, **values: Any) -> EquipmentInSetup:
        """Add an emission source."""
        return self.save(None, **values)


class OneSource(_OneItem):
    section = "sources"

    @reads(serializers.SourceSerializer)
    def get(self) -> EquipmentInSetup:
        """Read an emission source."""
        return self.item()

    @writes(serializers.SourceChangeSerializer, serializers.SourceSerializer)
    def patch(self, **values: Any) -> EquipmentInSetup:
        """Change an emission source."""
        return self.change(values)


class Tanks(_Equipment):
    section, parser_classes = "tanks", [MultiPartParser]

    @reads(serializers.TankSerializer, paged=True)
    def get(self) -> list[EquipmentInSetup]:
        """List the tanks."""
        return self.listed(self.latest)

    @writes(serializers.NewTankSerializer, serializers.TankSerializer, status=201)
    def post(self, **values: Any) -> EquipmentInSetup:
        """Add a tank, with its table."""
        return self.save(None, **values)


class OneTank(_OneItem):
    section, parser_classes = "tanks", [MultiPartParser, JsonParser]

    @reads(serializers.TankSerializer)
    def get(self) -> EquipmentInSetup:
        """Read a tank."""
        return self.item()

    @writes(serializers.TankChangeSerializer, serializers.TankSerializer)
    def patch(self, **values: Any) -> EquipmentInSetup:
        """Change a tank, or replace its table."""
        return self.change(values)


class Meters(_Equipment):
    section = "meters"

    @reads(serializers.MeterSerializer, paged=True)
    def get(self) -> list[EquipmentInSetup]:
        """List the meters."""
        return self.listed(self.latest)

    @writes(serializers.NewMeterSerializer, serializers.MeterSerializer, status=201)
    def post(self, **values: Any) -> EquipmentInSetup:
        """Add a meter."""
        return self.save(None, **values)


class OneMeter(_OneItem):
    section = "meters"

    @reads(serializers.MeterSerializer)
    def get(self) -> EquipmentInSetup:
        """Read a meter."""
        return self.item()

    @writes(serializers.MeterChangeSerializer, serializers.MeterSerializer)
    def patch(self, **values: Any) -> EquipmentInSetup:
        """Change a meter, or its calibration dates."""
        return self.change(values)
