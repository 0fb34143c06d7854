"""What an undo leaves behind. It stays in the history, but an import or a logger must not take it for a correction."""

from django.db.models import Exists, OuterRef, Q

from fleet.models import Ship
from voyages.models import RecordVersion

# This is a filter for the versions that are neither undone, nor made by an undo.
STANDING = Q(change_set__undoes=None, change_set__undone_by=None)


def is_undone() -> Q:
    """Return a filter for the withdrawn records whose entry is undone."""
    entry = RecordVersion.objects.filter(record=OuterRef("pk"), version=1, change_set__undone_by__isnull=False)
    return Q(is_withdrawn=True) & Q(Exists(entry))


def undone_setup_versions(ship: Ship) -> set[int]:
    """Return the versions of the set-up that are undone, or made by an undo. A ship keeps its first one."""
    change_sets = ship.change_sets.filter(setup_version__gt=1).exclude(undoes=None, undone_by=None)
    return set(filter(None, change_sets.values_list("setup_version", flat=True)))
