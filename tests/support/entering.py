"""Entering records as a form or the API does."""

from voyages.records.services import NewRecord, enter


def typed(row, table="log"):
    return NewRecord(table, {column: None if value is None else str(value) for column, value in row.items()})


def send(access, *rows, table="log"):
    return enter(access, [typed(row, table) for row in rows], origin="form")
