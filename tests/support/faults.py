"""Asserting on a refused input by the place of its fault, and not by the wording."""


def place_of(fault):
    return fault.file, fault.row, fault.column


def assert_fault(fault, place, telling_part):
    """Assert the fault's file, row and column, and the value or word that tells its cause from others there."""
    assert place_of(fault) == place, str(fault)
    assert telling_part in fault.cause, str(fault)
