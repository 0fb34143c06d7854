"""The file formats of the documents."""

from collections.abc import Callable

from mrv.spreadsheets import XLSX

Warn = Callable[[str], object]  # It is called with a warning for the user, such as about a missing font.
MEDIA_TYPES = {
    "json": "application/json",
    "xlsx": XLSX,
    "pdf": "application/pdf",
}
FORMATS = tuple(MEDIA_TYPES)


class MissingLibraryError(Exception):
    """A system library is not installed. The message has the command that installs it."""
