"""Change sets, as the API shows them."""

from rest_framework import serializers

from fleet.api.types import Answer
from voyages.change_sets.contents import Action
from voyages.models import ChangeSet
from voyages.records.serializers import TABLES, RecordLinkSerializer


class ChangeSetQuerySerializer(Answer):
    kind = serializers.MultipleChoiceField(
        choices=ChangeSet.Kind.choices, required=False, help_text="It may be repeated. Without it, all are listed."
    )


class TableCountsSerializer(Answer):
    table = serializers.ChoiceField(TABLES)
    added = serializers.IntegerField()
    corrected = serializers.IntegerField()
    withdrawn = serializers.IntegerField()
    restored = serializers.IntegerField()


class OriginalSerializer(Answer):
    name = serializers.CharField()
    sha256 = serializers.CharField()


class ChangeSetSerializer(Answer):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(ChangeSet.Kind.choices)
    at = serializers.DateTimeField()
    is_another_companys = serializers.BooleanField(help_text="If so, you do not see who made it, why or from what.")
    by = serializers.CharField()
    origin = serializers.CharField(help_text="A form, the API, an import, or a logger with its name.")
    reason = serializers.CharField()
    files = OriginalSerializer(source="originals", many=True)
    counts = TableCountsSerializer(source="contents.counts", many=True, help_text="Of the records that you may read.")
    start = serializers.DateTimeField(source="contents.start", allow_null=True, help_text="Its first record's time.")
    end = serializers.DateTimeField(source="contents.end", allow_null=True, help_text="Its last record's time.")


class TouchedSerializer(Answer):
    record = RecordLinkSerializer()
    action = serializers.ChoiceField([action.value for action in Action])
    version = serializers.IntegerField(help_text="The version that the change set made.")
    cells = serializers.DictField(child=serializers.CharField(), help_text="Those of that version.")
    is_changed_since = serializers.BooleanField()


class BlockPartSerializer(Answer):
    table = serializers.ChoiceField(TABLES, source="block.table")
    sha256 = serializers.CharField(source="block.sha256")
    count = serializers.IntegerField(help_text="The change set's readings that are only in this block.")
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
