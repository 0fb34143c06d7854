"""A monitoring plan as a workbook and as a PDF. Neither needs a database."""

from collections.abc import Callable
from dataclasses import replace

from mrv.blocks import Block, Part
from mrv.plan.edition import Edition
from mrv.plan.gaps import Gap, plan_gaps
from mrv.plan.parts import plan_parts
from mrv.records.settings.versions import STATUS_NAMES
from mrv.times import spoken
from mrv.wording import words

PLAN_FORMATS = ("xlsx", "pdf")
_NOTE = (
    "The tables follow Annex I of Implementing Regulation (EU) 2023/2449 in number and subject, "
    "as the Commission's guidance describes it, and not field for field."
)
_WIDTHS = {"A": (10, 20, 36, 40, 40), "": (10, 110)}
_USUAL_WIDTHS = (34, 70, 28, 30, 26)


def plan_title(edition: Edition) -> str:
    return f"Monitoring plan, {edition.name.removeprefix('the ')}"


def plan_status(edition: Edition) -> str:
    if (entry := edition.entry) is None:
        return f"As of {edition.day.day} {edition.day:%b %Y}"
    return STATUS_NAMES[entry.status] + f" · applies from {spoken(entry.start)} UTC" * (entry.status != "withdrawn")


def gaps_words(gaps: list[Gap]) -> str:
    return f"This plan is not complete: it has {len(gaps)} gap{'s' * (len(gaps) > 1)}." if gaps else ""


def _parts(edition: Edition, gaps: list[Gap]) -> list[Part]:
    missing = Block("", [(gap.table, gap.message) for gap in gaps], ("Table", "What to do"))
    return [*plan_parts(edition), *[Part("", "What is missing", [missing])] * bool(gaps)]


def plan_html(edition: Edition) -> str:
    from reports.documents.printing import document_html

    ship, gaps = edition.ship, plan_gaps(edition)
    return document_html(
        _parts(edition, gaps),
        "reports/plan_document.html",
        title=plan_title(edition),
        subject=ship.name,
        imo=str(ship.imo),
        details=f"IMO {ship.imo} · {words(ship.type)} · {plan_status(edition)}",
        law="Regulation (EU) 2015/757, Article 6",
        note=_NOTE,
        has_contents=True,
        footer=plan_status(edition),
        gaps=gaps_words(gaps),
    )


def render_plan(edition: Edition, suffix: str, warn: Callable[[str], object]) -> bytes:
    """A PDF may raise MissingLibraryError."""
    # Each format's library is slow to import, and the other does not need it.
    if suffix == "pdf":
        from reports.documents.printing import pdf_bytes

        return pdf_bytes(plan_html(edition), warn)
    from reports.documents.sheets import book_bytes, new_book, write_part

    gaps = plan_gaps(edition)
    book = new_book(named := f"{plan_title(edition)}, IMO {edition.ship.imo}")
    for part in _parts(edition, gaps):
        if part.letter == "A":
            part = replace(part, blocks=[*part.blocks, Block("", [], note=_NOTE)])
        subtitle, widths = f"{named} · {plan_status(edition)}", _WIDTHS.get(part.letter, _USUAL_WIDTHS)
        write_part(book, part, subtitle, notice=gaps_words(gaps), is_text=True, widths=widths)
    return book_bytes(book)
