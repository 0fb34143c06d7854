"""A sheet that says in its own words that its times are not UTC."""

import re
import unicodedata
from collections.abc import Iterator

from mrv.errors import quoted
from mrv.records.formats.sheets import Sheet
from mrv.records.notation.clock_times import written_time
from mrv.records.notation.dates import written_date
from mrv.records.notation.zones import zones_in_words
from mrv.records.parsing.forms import FormSheet
from mrv.records.parsing.layouts import first_rows
from mrv.records.parsing.tidying.draft import SheetDraft
from mrv.records.parsing.tidying.zones import ZONE_COLUMNS
from mrv.records.schema import Table

_LOCAL = re.compile(
    r"\b(l[./ ]?t|lmt|lst|smt|s\.m\.t|zt|hl|loc|lo[ck]a+l\w*|(ship\W?s?|board|zone|port) ?(mean )?time|ship\Ws"
    r"|ortszeit|bordzeit|skipstid|skibstid|plaatselijke|(de|di|du) bordo?|yerel|setempat|paikalli\w+"
    r"|τοπικ\w*|местн\w*|судов\w*|місцев\w*"
    r"|[cew]es?t|me[s]?z|bst|msk|gst|ist|sgt|hkt|jst|kst|pht|wib|a[ew][sd]t|brt|[ecmp][sd]t)\b"
    r"|当地|當地|本地|地方|船时|船時|船内|北京|現地|日本時間|현지|선내|한국"
    r"|(\b(utc|gmt) ?|^\W?)[+−-] ?(0?[1-9]|1[0-4])(:?\d\d)?(?!\d)"
)
_TITLE_ON_TIMES = re.compile(r"\btimes\b|\btime ?zone\b|\btime in\b|\bzeiten\b|\bheures\b|\bhoras\b")
_ROWS_UNDER_HEADER = 2


def refuse_local_times(draft: SheetDraft, table: Table) -> None:
    """Refuse such a sheet, unless a mapping or each time itself gives the offset. The columns have our names."""
    if draft.mapping.time_zone or any(name in draft.cells for name in ZONE_COLUMNS):
        return
    names = [name for name in (*table.clock, *table.moments) if name in draft.cells]
    for row_number, text in _words_on_times(draft, names):
        if says_local(text) and _lacks_offsets(draft, names):
            cause = (
                f"{quoted(text)} says that the times are not UTC. Convert them, or give a mapping with their "
                'time_zone or their column of offsets. If they are UTC, set its time_zone to "UTC".'
            )
            draft.parsed.refuse_column(draft.head(names[-1]), cause, row_number)
            return


def says_local(text: str) -> bool:
    """Say whether a head or a title calls its times local, or names a zone other than UTC."""
    return bool(_LOCAL.search(_plain(text)) or zones_in_words(text) - {"UTC"})


def _words_on_times(draft: SheetDraft, names: list[str]) -> Iterator[tuple[int, str]]:
    """Yield the cells before the first record that may speak of the times, each with its row number."""
    sheet = draft.parsed.sheet
    yield from sentences_on_times(sheet)
    positions = [number - 1 for number, name in draft.names_by_number.items() if name in names]
    for row_number, (_, row) in enumerate(first_rows(sheet, sheet.header_row + _ROWS_UNDER_HEADER), start=1):
        texts = [row[position] for position in positions if position < len(row)]
        if row_number <= sheet.header_row - sheet.header_height:
            # Above the header, only a bare label or a sentence on the times speaks of them.
            labels = [text for text in texts if _LOCAL.fullmatch(_label(text))]
            sentences = [text for text in row if _TITLE_ON_TIMES.search(_plain(text))]
            texts = [text for text in labels + sentences if not names_utc(text)]
        elif row_number > sheet.header_row and any(map(written_date, texts)):
            return
        for text in texts:
            yield row_number, text


def sentences_on_times(sheet: Sheet) -> list[tuple[int, str]]:
    """Return what a form says of its times, such as "All times are local", each with its row number."""
    sentences = sheet.sentences if isinstance(sheet, FormSheet) else ()
    return [(row, text) for row, text in sentences if _TITLE_ON_TIMES.search(_plain(text)) and not names_utc(text)]


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower().replace("_", " ")


def _label(text: str) -> str:
    """Return the word of "Local time" or "Time (LT)" that says which time it is."""
    return re.sub(r"^time |(?<=local) time$", "", _plain(text)).strip("()[]. ")


def names_utc(text: str) -> bool:
    """Say whether a title names UTC itself, as "All times are UTC, not local" does."""
    return bool(re.search(r"\b(utc|gmt)\b(?! ?[+−-] ?\d)", _plain(text)))


def _lacks_offsets(draft: SheetDraft, names: list[str]) -> bool:
    """Say whether any time of day has no offset of its own. A sheet with only dates has nothing to convert."""
    for name in names:
        for text in draft.distinct(name):
            date = written_date(text)
            time = written_time(date.clock if date else text)
            if time and time.offset is None:
                return True
    return bool(draft.mapping.time_of_day)
