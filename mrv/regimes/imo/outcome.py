"""Making the outcome of one of IMO's regimes."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from mrv.blocks import Block
from mrv.findings import Finding
from mrv.regimes import Headline, Outcome
from mrv.regimes.common.tally import LazyTables, Tally
from mrv.regimes.imo.rows import Rows
from mrv.wording import Number

SectionT = TypeVar("SectionT", bound=Mapping[str, Any])


def outcome(
    rows: Rows,
    section: SectionT,
    make_blocks: Callable[[Tally], Sequence[Block]],
    headlines: Sequence[Headline],
    findings: Sequence[Finding] = (),
) -> Outcome[SectionT]:
    tables = LazyTables(make_blocks, rows.entries.number, rows.intervals.number)
    return Outcome(section, rows.ledger, tables.blocks, tables.amounts, headlines, findings)


def shown(value: float | None, decimals: int, otherwise: str = "not known") -> str | Number:
    """Return the number for a table, or the words that stand in its place."""
    return otherwise if value is None else Number(value, decimals)
