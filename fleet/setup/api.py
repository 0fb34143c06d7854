"""The API of a ship's set-up: its ship.toml, the versions of that, and the files beside it."""

import posixpath
from functools import cached_property
from typing import Any

from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from fleet.api.endpoints import ShipEndpoint, downloads, reads, validated, writes
from fleet.api.layouts import SettingsField, SettingsPatchField
from fleet.api.types import Answer, Body, ChangeSerializer, reason_field, version_field
from fleet.models import Setup
from fleet.setup.dating import Timing
from fleet.setup.differences import shown_differences
from fleet.setup.serializers import DatedSerializer
from fleet.setup.services import change_settings, remove_file
from fleet.web.views import file_response

FILE_TYPES = ("application/octet-stream", "application/pdf", "image/png", "image/jpeg")


class _Version(Answer):
    version = serializers.IntegerField()
    at = serializers.DateTimeField()
    by = serializers.CharField(source="author")
    reason = serializers.CharField()


class SetupSerializer(_Version):
    settings = SettingsField()
    text = serializers.CharField(help_text="ship.toml itself, with its comments.")
    files = serializers.DictField(child=serializers.CharField(), help_text="Each file's SHA-256, by its path.")


class SetupVersionSerializer(_Version):
    differences = ChangeSerializer(many=True, help_text="From the version before, by each setting's path.")

    def to_representation(self, instance: Any) -> dict[str, Any]:
        before, setup = instance
        setup.differences = shown_differences(before, setup)
        return super().to_representation(setup)


class VersionQuerySerializer(Answer):
    version = serializers.IntegerField(required=False, min_value=1, help_text="An earlier version of the set-up.")


class SetupEditSerializer(Body):
    version = version_field()
    reason = reason_field()


class DatedEditSerializer(SetupEditSerializer, DatedSerializer):
    pass


class SetupChangeSerializer(DatedEditSerializer):
    settings = SettingsPatchField()


class SetupEndpoint(ShipEndpoint):
    topic = "Set-up"

    def admit_write(self) -> None:
        self.access.require_management()

    @cached_property
    def latest(self) -> Setup:
        return self.as_shown(self.access.setups().latest("version"))

    def as_shown(self, setup: Setup) -> Setup:
        """Return the set-up without the files of the ship's earlier companies."""
        setup.files = self.access.responsibilities[-1].files_of(setup)
        return setup

    def setup_at(self, version: int | None = None) -> Setup:
        if not version:
            return self.latest
        return self.as_shown(get_object_or_404(self.access.setups(), version=version))


class ShipSetup(SetupEndpoint):
    @reads(SetupSerializer, query=VersionQuerySerializer)
    def get(self, version: int | None = None) -> Setup:
        """Read the particulars, the plan and the equipment."""
        return self.setup_at(version)

    @writes(SetupChangeSerializer, SetupSerializer)
    def patch(self, settings: dict[str, Any], version: int, reason: str, timing: Timing) -> Setup:
        """Change the set-up.

        `settings` is a JSON merge patch: a table is merged key by key, null removes a key, and a list is replaced.
        Changing or removing a value needs a reason; adding one does not. A change counts from `changed_at`, or else
        from now, and the old value goes into `earlier`. With `is_correction`, the old value never held.
        """
        change_settings(self.access.ship, settings, version=version, reason=reason, by=self.user, timing=timing)
        return self.latest


class SetupVersions(SetupEndpoint):
    @reads(SetupVersionSerializer, paged=True)
    def get(self) -> list[tuple[Setup | None, Setup]]:
        """List the set-up's versions, newest first."""
        setups = list(map(self.as_shown, self.access.setups().select_related("by").order_by("-version")))
        return list(zip([*setups[1:], None], setups, strict=True))


class SetupFile(SetupEndpoint):
    def digest(self, version: int | None = None) -> str:
        digest = self.access.files_of(self.setup_at(version)).get(self.kwargs["name"])
        if digest is None:
            raise Http404
        return digest

    @extend_schema(parameters=[VersionQuerySerializer])
    @downloads(*FILE_TYPES)
    def get(self, request: Request, name: str, **_: Any) -> FileResponse:
        """Download a tank's table, or another file of the set-up."""
        digest = self.digest(**validated(VersionQuerySerializer, request.query_params))
        return file_response(digest, posixpath.basename(name))

    @writes(SetupEditSerializer, None)
    def delete(self, version: int, reason: str) -> None:
        """Remove a file from the set-up."""
        self.digest()
        remove_file(self.access.ship, self.kwargs["name"], version=version, reason=reason, by=self.user)
