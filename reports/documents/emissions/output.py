"""Making a report's files."""

from typing import TYPE_CHECKING

from mrv.report import Report
from reports.documents.formats import Warn

if TYPE_CHECKING:  # A run for JSON alone should not import the report's tables.
    from reports.documents.emissions.parts import Issue


def render(report: Report, suffix: str, warn: Warn, issue: "Issue | None" = None) -> bytes:
    """Return the report as a file of that format. Making a PDF may raise MissingLibraryError."""
    # openpyxl and the templates take longer to import than a report takes to calculate.
    if suffix == "xlsx":
        from reports.documents.emissions.workbook import workbook_bytes

        return workbook_bytes(report, issue)
    if suffix == "pdf":
        from reports.documents.emissions.page import report_html
        from reports.documents.printing import pdf_bytes

        return pdf_bytes(report_html(report, issue), warn)
    return report.as_json().encode()
