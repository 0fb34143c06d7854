"""A sheet that says in its own words that its times are not UTC."""

import re
import unicodedata

from mrv.errors import quoted
from mrv.records.notation.clock_times import written_time
from mrv.records.notation.dates import written_date
from mrv.records.parsing.layouts import first_rows
from mrv.records.parsing.tidying.clocks import UTC_OFFSET
from mrv.records.parsing.tidying.draft import Work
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


def refuse_local_times(work: Work, table: Table) -> None:
    """Unless a mapping, or each time itself, gives the offset. For the sheet's own columns, under our names."""
    names = [name for name in (*table.clock, *table.moments) if name in work.cells]
    if work.mapping.time_zone or UTC_OFFSET in work.cells:
        return
    sheet = work.reading.sheet
    rows = [row for _, row in first_rows(sheet, sheet.header_row + _ROWS_UNDER_HEADER)]
    places = [place for place, name in work.places.items() if name in names]
    for number, row in enumerate(rows, start=1):
        texts = [row[place - 1] for place in places if place <= len(row)]
        is_title = number <= sheet.header_row - sheet.header_height
        if is_title:
            # Above the header, only a bare label or a sentence on the times speaks of them.
            texts = [text for text in texts if _LOCAL.fullmatch(_label(text))]
            texts += [text for text in row if _TITLE_ON_TIMES.search(_plain(text))]
        elif number > sheet.header_row and any(map(written_date, texts)):
            break
        for text in texts:
            if _LOCAL.search(_plain(text)) and not (is_title and _names_utc(text)) and _lacks_offsets(work, names):
                cause = (
                    f"{quoted(text)} says that the times are not UTC. Convert them, or give a mapping with their "
                    'time_zone or their column of offsets. If they are UTC, set its time_zone to "UTC".'
                )
                work.reading.refuse_column(work.head(names[-1]), cause, number)
                return


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower().replace("_", " ")


def _label(text: str) -> str:
    """Of "Local time" or "Time (LT)", the word that says which time."""
    return re.sub(r"^time |(?<=local) time$", "", _plain(text)).strip("()[]. ")


def _names_utc(text: str) -> bool:
    """As "All times are UTC, not local" does."""
    return bool(re.search(r"\b(utc|gmt)\b(?! ?[+−-] ?\d)", _plain(text)))


def _lacks_offsets(work: Work, names: list[str]) -> bool:
    """Whether any time of day has no offset of its own. A sheet with only dates has nothing to convert."""
    for name in names:
        for text in work.distinct(name):
            date = written_date(text)
            time = written_time(date.clock if date else text)
            if time and time[1] is None:
                return True
    return bool(work.mapping.time_of_day)
