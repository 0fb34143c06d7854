"""Sheets of other shapes, read with the mapping that is proposed for them."""

from mrv.law import current_law
from mrv.records.formats.loading import read_sheets
from mrv.records.fuels import Fuels
from mrv.records.parsing.mappings import parse_mappings
from mrv.records.proposed_settings import proposed_settings
from mrv.records.settings.plan import Plan
from tests.support.ships import report_of


def proposal(files):
    """Return the text of files.toml, and the questions that come with it."""
    sheets = []
    for name, content in files.items():
        sheets += read_sheets(content if isinstance(content, bytes) else content.encode(), name)
    text = proposed_settings(sheets, Fuels(current_law(), Plan())).text
    return text, [doubt for mapping in parse_mappings(text).mappings for doubt in mapping.doubts]


def with_proposal(files):
    return files | {"files.toml": proposal(files)[0]}


def proposed_report(files, **folder):
    return report_of(files=with_proposal(files), **folder)
