"""The emissions report as an Excel workbook."""

from mrv.blocks import Part
from mrv.report import Report
from reports.documents.emissions.listings import listings
from reports.documents.emissions.parts import Issue, report_parts
from reports.documents.emissions.regime_parts import APART
from reports.documents.sheets import book_bytes, new_book, widths_for, write_listing, write_part
from reports.documents.standings import standing_blocks
from reports.documents.wording import title

_APART_COLOUR = "F4A13C"


def workbook_bytes(report: Report, issue: Issue | None = None) -> bytes:
    book = new_book(named := f"{title(report)}, IMO {report.ship.imo}")
    notice = f"No report is due. {report.not_covered['mrv']}" if report.mrv is None else ""
    parts = report_parts(report, issue, report.standings)
    for part in (part for part in parts if part.letter):
        is_text = part.letter in ("A", "B")
        write_part(book, part, named, notice=notice, is_text=is_text, widths=() if is_text else widths_for(part))
    write_part(book, Part("", "Standing", standing_blocks(report)), named, widths=(90, 40, 22, 18))
    for name, columns in listings(report).items():
        write_listing(book, name, columns)
    for part in (part for part in parts if not part.letter):
        write_part(book, part, f"{report.year}, IMO {report.ship.imo}. {APART}.", widths=widths_for(part))
        book.worksheets[-1].sheet_properties.tabColor = _APART_COLOUR
    return book_bytes(book)
