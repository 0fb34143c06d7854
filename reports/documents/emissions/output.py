"""Making a report's files."""

from collections.abc import Callable

from mrv.report import Report
from mrv.spreadsheets import XLSX
from reports.documents.emissions.parts import Issue

MEDIA_TYPES = {
    "json": "application/json",
    "xlsx": XLSX,
    "pdf": "application/pdf",
}
FORMATS = tuple(MEDIA_TYPES)


def render(report: Report, suffix: str, warn: Callable[[str], object], issue: Issue | None = None) -> bytes:
    """A PDF may raise MissingLibraryError."""
    # openpyxl and the templates take longer to import than a report takes to calculate.
    if suffix == "xlsx":
        from reports.documents.emissions.workbook import workbook_bytes

        return workbook_bytes(report, issue)
    if suffix == "pdf":
        from reports.documents.emissions.page import report_html
        from reports.documents.printing import pdf_bytes

        return pdf_bytes(report_html(report, issue), warn)
    return report.as_json().encode()
