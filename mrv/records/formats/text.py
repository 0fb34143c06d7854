"""From the bytes of a text file to its text."""

import codecs
import re

from mrv.errors import Fault, InputError
from mrv.records.formats.file_names import MAPPINGS_FILE
from mrv.records.formats.limits import require_within

# A file that is not Unicode is read in one of these code pages, unless files.toml names its encoding.
CODE_PAGES = {
    "cp1252": "Western",
    "cp1253": "Greek",
    "cp1251": "Cyrillic",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gb18030": "Simplified Chinese",
    "big5hkscs": "Traditional Chinese",  # This is chardet's name for cp950 and its extensions.
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# After a byte that is not ASCII, a bar may be the second half of an East Asian character.
_BETWEEN_CELLS = re.compile(rb'[,;\t"]|(?<![\x80-\xff])\|')
_END_OF_FILE_MARK = "\x1a"  # Old DOS programs write it.


def read_text(data: bytes, name: str) -> str:
    return decode(data, name)[0]


def decode(data: bytes, name: str, encoding: str = "") -> tuple[str, str]:
    """Return the text, and its code page if that had to be guessed.

    `encoding` is the user's setting for files that are not Unicode. With it, nothing is guessed.
    """
    require_within(name, "bytes", len(data))
    unicode_form = _unicode_form(data)
    if unicode_form:
        return _decode_as(data, unicode_form, name), ""
    try:
        return _checked_text(data.decode("utf-8"), name), ""
    except UnicodeDecodeError:
        pass
    if encoding:
        return _decode_as(data, encoding, name), ""
    code_page = _guess_code_page(data, name)
    return _decode_as(data, code_page, name), code_page


def _unicode_form(data: bytes) -> str:
    """Know Unicode by its byte-order mark, or by the zeros that UTF-16 has in every other byte of a header."""
    for mark, form in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return form
    start = data[:2000]
    even_zeros, odd_zeros = start[::2].count(0), start[1::2].count(0)
    fewer, more = sorted((even_zeros, odd_zeros))
    if more > len(start) / 8 and more > fewer * 8:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return ""


def _guess_code_page(data: bytes, name: str) -> str:
    """Give chardet only the cells that are not ASCII, because all the figures of a table would mislead it."""
    import chardet  # Most files are Unicode, and need not wait for this import.

    cells: list[bytes] = []
    for line in data.splitlines():
        if not line.isascii():
            cells += [cell for cell in _BETWEEN_CELLS.split(line) if not cell.isascii()]
    guess = chardet.detect(b"\n".join(cells), include_encodings=CODE_PAGES, compat_names=False, no_match_encoding=None)
    if guess["encoding"] is None:
        cause = f'the encoding of this file is not known. Save it as UTF-8, or set "encoding" in {MAPPINGS_FILE}.'
        raise InputError([Fault(name, cause)])
    return guess["encoding"]


def _decode_as(data: bytes, encoding: str, name: str) -> str:
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = f"this is not {encoding.removesuffix('-sig').upper()} text. Save the file again as UTF-8."
        raise InputError([Fault(name, cause, row)]) from None
    return _checked_text(text, name)


def _checked_text(text: str, name: str) -> str:
    # pandas would silently end the cell at a NUL character.
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise InputError([Fault(name, "this row has a NUL character. The file is damaged or is not text.", row)])
    return text.removesuffix(_END_OF_FILE_MARK)
