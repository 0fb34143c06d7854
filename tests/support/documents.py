"""Reading the workbook and the PDF of a report."""

import io

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from reports.documents.emissions.output import render

AWKWARD = "=1+1 <b>&amp;</b>"  # It must stay text in a spreadsheet and in HTML.


def sheets_of(report):
    return load_workbook(io.BytesIO(render(report, "xlsx", pytest.fail)))


def rows_of(sheet):
    heads, *rows = sheet.values
    return [dict(zip(heads, row, strict=True)) for row in rows]


def pages_of(report, warn=pytest.fail):
    texts = [page.extract_text() for page in PdfReader(io.BytesIO(render(report, "pdf", warn))).pages]
    return [" ".join(text.split()) for text in texts]
