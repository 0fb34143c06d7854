"""A block of the report as a template shows it, on paper and on screen."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from mrv.blocks import Block, Cell
from mrv.regimes.cii.rating import RATINGS
from mrv.wording import Number


def is_result(cell: Cell) -> bool:
    """A number or a CII rating. These are struck out in an unusable part."""
    return isinstance(cell, Number) or cell in list(RATINGS)


def block_table(block: Block, link: Callable[[Cell], str | None] = lambda cell: None) -> dict[str, Any]:
    """A column of numbers is set flush right, with its head and any words in it. `link` gives a cell's address."""
    numeric = [any(isinstance(cell, Number) for cell in column) for column in zip(*block.rows, strict=True)]
    numeric = numeric or [False] * len(block.heads)
    is_form = (
        not block.heads
        and any(isinstance(row[1], str) for row in block.rows)
        and not isinstance(block.rows[0][1], Number)
    )

    def shown(cell: Cell, right: bool) -> dict[str, Any]:
        text = f"{cell:%Y-%m-%d %H:%M}" if isinstance(cell, datetime) else "" if cell is None else str(cell)
        is_short = isinstance(cell, datetime | Number) or len(text) <= 12
        styles = {
            "right": right and not is_form,
            "whole": is_short,
            "result": is_result(cell),
            "long": len(text) > 500,
            "absent": text.startswith("not "),
            "indent": text.startswith("of which"),
        }
        style = " ".join(name for name, applies in styles.items() if applies)
        return {"text": text, "cell": cell, "style": style, "url": link(cell)}

    kinds = {"form": is_form, "total": block.has_total, "short": len(block.rows) <= 14, "dense": len(block.heads) > 8}
    return {
        "title": block.title,
        "note": block.note,
        "is_wide": len(block.heads) > 4,
        "style": " ".join(name for name, applies in kinds.items() if applies),
        "heads": [{"text": head, "style": "right" * right} for head, right in zip(block.heads, numeric, strict=False)],
        "rows": [[shown(*pair) for pair in zip(row, numeric, strict=True)] for row in block.rows],
    }
