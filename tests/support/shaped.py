"""Sheets of other shapes, read with the mapping that is proposed for them."""

from mrv.law import current_law
from mrv.records.formats.loading import read_sheets
from mrv.records.fuels import Fuels
from mrv.records.parsing.mappings import Mappings, mappings_text
from mrv.records.settings.plan import Plan
from tests.support.ships import report_of


def proposal(files):
    """Return the text of files.toml, and the questions that come with it."""
    from mrv.records import schema
    from mrv.records.parsing.mappings import Column
    from mrv.records.parsing.parsed_sheet import ParsedSheet
    from mrv.records.parsing.proposals import _head_patterns, _likely_column, likely_header, propose
    from mrv.records.parsing.shapes.recognising import form_in, shape_of
    from mrv.records.parsing.tidying.steps import open_draft

    fuels = Fuels(current_law(), Plan())
    sheets = [s for n, c in files.items() for s in read_sheets(c if isinstance(c, bytes) else c.encode(), n)]
    sheet = form_in(sheets[0]) or likely_header(sheets[0])
    mapping = propose(sheet, fuels, schema.LOG)

    def column_of(head):
        name = _likely_column(head, schema.LOG, fuels, _head_patterns(schema.LOG, fuels))
        return Column(column=name) if name else None

    shape = shape_of(sheet, open_draft(ParsedSheet(sheet), mapping).cells, fuels, column_of, sheets)
    return mappings_text(Mappings(mappings=(shape.applied(mapping),))), shape.questions


def with_proposal(files):
    return files | {"files.toml": proposal(files)[0]}


def proposed_report(files, **folder):
    return report_of(files=with_proposal(files), **folder)
