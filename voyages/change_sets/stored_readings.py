"""Finds the readings that change sets brought, in the blocks that hold them now."""

from collections.abc import Iterator

import numpy as np
from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, When

from fleet.clock import naive
from fleet.models import Ship
from voyages.models import Block, ChangeSet, Record
from voyages.store.blocks import FULL_BLOCK, blocks_during, readings_in
from voyages.store.readings import Readings
from voyages.store.selection import Selection


def blocks_of(ship: Ship, change_sets: QuerySet[ChangeSet], selection: Selection) -> Iterator[Block]:
    """Yield the blocks that may hold selected readings that these change sets brought or undid, in order of time."""
    with_readings = change_sets.filter(kind__in=(ChangeSet.Kind.IMPORT, ChangeSet.Kind.FEED))
    in_range = with_readings.filter(pk__gte=OuterRef("first_change_set"), pk__lte=OuterRef("last_change_set"))
    blocks = blocks_during(ship, [stretch.period for stretch in selection.stretches], with_undone=True)
    blocks = blocks.filter(Exists(in_range) | Q(undone_by__in=change_sets.order_by().values("pk")))
    # The next post may replace a block that is not full, and an undo one of several change sets. So the content of
    # these cannot wait for a later query.
    may_be_replaced = Q(count__lt=FULL_BLOCK) | Q(first_change_set__lt=F("last_change_set"))
    blocks = blocks.annotate(passing_content=Case(When(may_be_replaced, then=F("content"))))
    for block in blocks.defer("content").select_related("file"):
        if block.passing_content is not None:
            block.content = block.passing_content
        yield block


def ids_with_rows(block: Block) -> list[int]:
    """Return the ids of the records that may count in place of readings of this block."""
    records = Record.objects.filter(ship=block.ship_id, time_in_block__range=(block.start, block.end))
    return list(records.filter(table=block.table).order_by().values_list("pk", flat=True))


def selected_readings(block: Block, selection: Selection) -> Readings:
    """Return the block's readings that are selected, and have no row."""
    readings = selection.among(block.table, readings_in(block))
    return readings.take(~np.isin(readings.ids, ids_with_rows(block)))


def is_selected_whole(block: Block, selection: Selection) -> bool:
    for stretch in selection.stretches:
        covers = stretch.period.start <= naive(block.start) and naive(block.end) < stretch.period.end
        if covers and block.table in stretch.tables and not stretch.not_by:
            return True
    return False


def is_of_one_change_set(block: Block, selection: Selection) -> bool:
    """Say whether all of a block is selected, and is one change set's. Then it need not be opened to be counted."""
    has_one = block.first_change_set == block.last_change_set
    return has_one and is_selected_whole(block, selection) and not ids_with_rows(block)
