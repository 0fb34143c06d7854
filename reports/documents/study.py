"""A study as an Excel workbook."""

from mrv.blocks import Block, Part
from mrv.studies.study import Result
from reports.documents.sheets import book_bytes, new_book, write_part


def study_workbook(result: Result) -> bytes:
    answer, book = result.answer, new_book(result.title)
    remarks = (("Warnings", dict.fromkeys(answer.warnings)), ("How far it holds", answer.validity))
    results = [result.figure_block(), *(Block(title, [(line,) for line in lines]) for title, lines in remarks if lines)]
    write_part(book, Part("", "Results", results), result.title, widths=[70, 16, 16, 16])
    write_part(book, Part("", "Assumptions", result.assumption_blocks()), result.title, widths=[44, 20, 60, *[14] * 7])
    for title, is_long in (("Tables", False), ("Data", True)):
        if blocks := [own.block() for own in answer.tables if own.is_long == is_long]:
            write_part(book, Part("", title, blocks), result.title, widths=[40, *[17] * 10])
    return book_bytes(book)
