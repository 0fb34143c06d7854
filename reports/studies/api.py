"""The studies. Each one's request is made from its assumptions."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.api.endpoints import ShipEndpoint, downloads, reads, validated
from fleet.api.types import Answer, Body
from fleet.web.views import download
from mrv.studies.assumptions import NEEDED, Assumption, declared
from mrv.studies.catalogue import STUDIES
from mrv.studies.study import Result, Study, plain_value
from reports.documents.formats import MEDIA_TYPES
from reports.documents.study import study_workbook
from reports.studies import services


class StudyAssumptionSerializer(Answer):
    key = serializers.CharField()
    name = serializers.CharField()
    unit = serializers.CharField(allow_blank=True)
    allowed = serializers.CharField(allow_blank=True)
    default = serializers.JSONField(help_text="For this ship; null if there is none.")
    source = serializers.CharField(allow_blank=True)  # type: ignore[assignment]


class StudySerializer(Answer):
    key = serializers.CharField()
    title = serializers.CharField()
    purpose = serializers.CharField()
    assumptions = StudyAssumptionSerializer(many=True)


class StudyListSerializer(Answer):
    studies = StudySerializer(many=True)


class StudyResultSerializer(Answer):
    """What the command prints with `--json`. The study's own figures are in docs/user/studies.md."""

    study = serializers.CharField()
    ship = serializers.CharField()
    bands = serializers.DictField(help_text="For a figure, the ends of its 90 % band.")
    warnings = serializers.ListField(child=serializers.CharField())
    validity = serializers.ListField(child=serializers.CharField())
    assumptions = serializers.DictField(help_text="As used, with the defaults.")
    tables = serializers.DictField(child=serializers.ListField(child=serializers.DictField()))


class StudiesEndpoint(ShipEndpoint):
    topic = "Studies"

    def admit(self) -> None:
        super().admit()
        services.require_studies(self.access)


class Studies(StudiesEndpoint):
    @reads(StudyListSerializer)
    def get(self) -> dict[str, Any]:
        """List the studies that suit the ship, with their assumptions and its defaults."""
        return {"studies": [self._described(own) for own in STUDIES if own.suits(self.access.ship.type)]}

    def _described(self, study: Study[Any]) -> dict[str, Any]:
        defaults = {own.assumption.key: plain_value(own) for own in services.defaults(self.access, study, {})}
        listed = [vars(own) | {"allowed": own.allowed, "default": defaults.get(own.key)} for own in study.assumptions]
        return vars(study) | {"assumptions": listed}


def _field(own: Assumption) -> Any:
    options: dict[str, Any] = {"required": own.default is NEEDED, "allow_null": own.default is not NEEDED}
    options["help_text"] = ". ".join(filter(None, (own.label, own.source and f"Default: {own.source}")))
    if own.row:
        return _body(f"Study{own.row.__name__}", declared(own.row))(many=True, **options)
    if own.limits:
        return serializers.FloatField(min_value=own.limits[0], max_value=own.limits[1], **options)
    return serializers.ChoiceField(own.choices, **options) if own.choices else serializers.CharField(**options)


_BODIES: dict[str, type[Body]] = {}


def _body(name: str, assumptions: list[Assumption]) -> type[Body]:
    """One class to a name, which is how the schema knows them."""
    return _BODIES.setdefault(name, type(f"{name}Serializer", (Body,), {own.key: _field(own) for own in assumptions}))


def endpoints(study: Study[Any]) -> tuple[Any, Any]:
    """For its JSON and its workbook. They are posted to for the sake of the tables, and save nothing."""
    name = study.key.title().replace("-", "") + "Study"
    takes = _body(name, study.assumptions)

    def result(view: StudiesEndpoint, request: Request) -> Result:
        return services.run(view.access, study, validated(takes, request.data))

    @extend_schema(request=takes, responses=StudyResultSerializer)
    def as_json(view: StudiesEndpoint, request: Request, **_: Any) -> Response:
        return Response(result(view, request).as_dict())

    @extend_schema(request=takes)
    @downloads(MEDIA_TYPES["xlsx"])
    def as_workbook(view: StudiesEndpoint, request: Request, **_: Any) -> HttpResponse:
        content = study_workbook(result(view, request))
        return download(content, services.file_name(view.access, study), MEDIA_TYPES["xlsx"])

    as_json.__doc__ = f"Run a study: {study.title.lower()}.\n\n{study.purpose} Nothing is saved."
    as_workbook.__doc__ = f"Download a study as a workbook: {study.title.lower()}."
    return type(name, (StudiesEndpoint,), {"post": as_json}), type(
        f"{name}Workbook", (StudiesEndpoint,), {"post": as_workbook}
    )
