"""Takes damaged blocks from a backup. A block never changes, so any copy with its digest is the right one."""

from collections import defaultdict
from pathlib import Path

from django.db import transaction

from fleet.infrastructure import blobs
from fleet.infrastructure.backups import block_name, blocks_in_backup, damaged_blocks
from voyages.models import Block


def repair_blocks(backup: Path) -> tuple[list[str], list[str]]:
    """Return the names of the blocks that were repaired, and of those that are still damaged."""
    waiting = defaultdict(list)
    for block in damaged_blocks(Block):
        block.content = b""  # There may be too many to keep in memory.
        waiting[block.sha256].append(block)
    repaired = []
    for content in blocks_in_backup(backup):
        for block in waiting.pop(blobs.digest_of(content), ()):
            with transaction.atomic():
                Block.stored.filter(pk=block.pk).update(content=content)
                block.ship.touch()  # A stored result may say that there is no report.
            repaired.append(block_name(block))
    return repaired, [block_name(block) for blocks in waiting.values() for block in blocks]
