"""The map as SVG. Each shape has the PDF's colour, and a class through which a page's theme replaces it."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from html import escape

from mrv.doubt.questions import QuestionJson
from mrv.report import Report
from mrv.times import spoken
from reports.documents.charts.charts import shortened
from reports.documents.maps.frame import WIDTH, Frame
from reports.documents.maps.voyages import Page, Sailed, Stay, Track, sailed, stays_in_doubt

Link = Callable[[str, int], str]  # It returns the address of a voyage's or a stay's page.
_SEA, _LAND, _INK, _DOUBT = "#eef4f9", "#d3d8d2", "#1c2733", "#ffd25e"
# Each line has a colour, a width and dashes. The dashes alone are enough to tell the lines apart.
_LINES = {
    "full": ("#12436d", 2.6, "none"),
    "half": ("#b85c00", 2.2, "8 4"),
    "between": ("#12436d", 2.6, "none"),
    "departing": ("#17827a", 2.2, "8 4"),
    "arriving": ("#b85c00", 2.2, "10 3 2 3"),
    "outside": ("#66717d", 1.6, "2 3"),
}
_MARKS = {"call": "Port of call", "stop": "Other stay", "doubt": "Stay in doubt"}
_LETTER_WIDTH, _LINE_HEIGHT = 7.4, 15
_LONGEST_LABEL = 22
_MOST_PORTS_NAMED = 12
_CREDIT = "Coastlines: Natural Earth. Where the log has no position, a line follows the usual sea route."


@dataclass(frozen=True)
class VoyageMap:
    svg: str  # empty if nothing could be placed
    note: str
    doubtful: list[Stay]


def voyage_map(
    report: Report, link: Link | None = None, questions: list[QuestionJson] | None = None
) -> VoyageMap | None:
    """Draw the report's voyages and stays, or return None if it has none.

    With `link`, each of them opens its page. For a submitted revision, pass the `questions` of its report.json.
    """
    if report.account is None or not len(report.account.intervals):
        return None
    if questions is None:
        questions = [question.as_dict() for question in report.questions]
    content = sailed(report, report.account, stays_in_doubt(questions))
    doubtful = [stay for stay in content.stays if stay.is_doubtful]
    positions = [stay.position for stay in content.stays if stay.position]
    for track in content.tracks:
        positions += track.positions
    if not positions:
        return VoyageMap("", f"There is nothing to draw. {_not_shown(content)}".strip(), doubtful)
    frame = Frame.around(positions)
    marks = _marks(content.stays, frame)
    # Where voyages share a route, those in scope lie on top.
    tracks = sorted(content.tracks, key=lambda track: track.style != "outside")
    shapes = [
        f'<rect class="sea" width="{WIDTH}" height="{frame.height}" fill="{_SEA}"/>',
        f'<path class="land" fill="{_LAND}" fill-rule="evenodd" d="{frame.land()}"/>',
        *(_track(track, frame, content.legend, link) for track in tracks),
        *_labels(marks, frame),
        *(_linked(_symbol(mark.kind, mark.x, mark.y), _stay_words(mark), mark.stays[-1].page, link) for mark in marks),
        *_legend(content, frame.height + 22),
    ]
    height = frame.height + 56
    role = "group" if link else "img"
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" height="{height}" '
        f'role="{role}" aria-label="Map of the voyages of {report.year}">{"".join(shapes)}</svg>'
    )
    return VoyageMap(svg, f"{_not_shown(content)} {_CREDIT}".strip(), doubtful)


def _not_shown(content: Sailed) -> str:
    sentences = []
    names = list(dict.fromkeys(stay.name for stay in content.stays if stay.position is None))
    if len(names) > _MOST_PORTS_NAMED:
        names = [*names[:_MOST_PORTS_NAMED], f"and {len(names) - _MOST_PORTS_NAMED} more"]
    if names:
        sentences.append(f"No position is known for: {'; '.join(names)}.")
    if content.voyages_left_out:
        sentences.append(f"Voyages that cannot be drawn for lack of positions: {content.voyages_left_out}.")
    return " ".join(sentences)


def _linked(shape: str, words: str, page: Page, link: Link | None) -> str:
    if link is None:
        return shape
    return f'<a href="{escape(link(*page))}"><title>{escape(words)}</title>{shape}</a>'


def _line(path: str, style: str) -> str:
    colour, width, dashes = _LINES[style]
    paint = f'fill="none" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round"'
    if dashes != "none":
        paint += f' stroke-dasharray="{dashes}"'
    return f'<path class="track line-{style}" {paint} d="{path}"/>'


def _track(track: Track, frame: Frame, legend: dict[str, str], link: Link | None) -> str:
    # Dashes that run both ways along one route would fill each other's gaps.
    positions = min(track.positions, track.positions[::-1])
    path = frame.track(positions)
    if not path:
        return ""
    words = f"Voyage from {track.origin} to {track.destination}, {spoken(track.start)}. {legend[track.style]}."
    if track.count > 1:
        words += f" The latest of {track.count} voyages on this route."
    # A thin, dashed line is hard to hit, so a wide one that cannot be seen takes the click.
    target = f'<path class="target" fill="none" d="{path}"/>' if link else ""
    return _linked(target + _line(path, track.style), words, track.page, link)


@dataclass(frozen=True)
class _Mark:
    kind: str
    x: int
    y: int
    stays: list[Stay]  # the latest is last


def _marks(stays: list[Stay], frame: Frame) -> list[_Mark]:
    """Return one mark for each place. Where a stay is in doubt, the mark shows that and opens that stay."""
    by_place = defaultdict(list)
    for stay in stays:
        if stay.position:
            x, y = frame.points([stay.position])[0]
            by_place[round(x), round(y)].append(stay)
    marks = []
    for place, stays_here in by_place.items():
        doubtful = [stay for stay in stays_here if stay.is_doubtful]
        calls = [stay for stay in stays_here if stay.is_call]
        if doubtful:
            marks.append(_Mark("doubt", *place, doubtful))
        elif calls:
            marks.append(_Mark("call", *place, calls))
        else:
            marks.append(_Mark("stop", *place, stays_here))
    return sorted(marks, key=lambda mark: mark.kind == "doubt")


def _stay_words(mark: _Mark) -> str:
    stay = mark.stays[-1]
    words = f"{_MARKS[mark.kind]}: {stay.name}"
    if stay.start:
        words += f", {spoken(stay.start)}"
    if len(mark.stays) > 1:
        words += f". The latest of {len(mark.stays)} here"
    return f"{words}."


def _symbol(kind: str, x: float, y: float) -> str:
    if kind == "call":
        return f'<circle class="call" cx="{x}" cy="{y}" r="4.5" fill="{_INK}" stroke="{_SEA}"/>'
    if kind == "stop":
        return f'<path class="stop" d="M{x - 3.5} {y - 3.5}h7v7h-7z" fill="{_SEA}" stroke="{_INK}" stroke-width="1.4"/>'
    diamond = f'<path class="doubt" d="M{x} {y - 10}l10 10-10 10-10-10z" fill="{_DOUBT}" stroke="{_INK}"/>'
    return diamond + _text(x, y + 4.5, "?", "middle", "question")


def _text(x: float, y: float, words: str, anchor: str = "start", style: str = "label") -> str:
    font = f'font-family="Noto Sans, sans-serif" font-size="13" fill="{_INK}" text-anchor="{anchor}"'
    return f'<text class="{style}" x="{x:g}" y="{y:g}" {font}>{escape(words)}</text>'


def _labels(marks: list[_Mark], frame: Frame) -> Iterator[str]:
    """Write names beside their marks where there is room: first for stays in doubt, then for the busiest ports."""
    taken = [(mark.x - 5.0, mark.y - 5.0, mark.x + 5.0, mark.y + 5.0) for mark in marks]
    for mark in sorted(marks, key=lambda mark: (mark.kind != "doubt", -len(mark.stays))):
        name = mark.stays[-1].label
        if not name:
            continue
        name = shortened(name, _LONGEST_LABEL)
        width = len(name) * _LETTER_WIDTH
        gap = 12 if mark.kind == "doubt" else 8
        choices = (
            ("start", mark.x + gap, mark.x + gap, mark.y),
            ("end", mark.x - gap, mark.x - gap - width, mark.y),
            ("middle", mark.x, mark.x - width / 2, mark.y - gap - 6),
            ("middle", mark.x, mark.x - width / 2, mark.y + gap + 6),
        )
        for anchor, x, left, y in choices:
            right, top, bottom = left + width, y - _LINE_HEIGHT / 2, y + _LINE_HEIGHT / 2
            is_inside = left >= 0 and right <= WIDTH and top >= 0 and bottom <= frame.height
            overlaps = any(left < x1 and x0 < right and top < y1 and y0 < bottom for x0, y0, x1, y1 in taken)
            if is_inside and not overlaps:
                taken.append((left, top, right, bottom))
                yield _text(x, y + 4.5, name, anchor)
                break


def _legend(content: Sailed, y: int) -> Iterator[str]:
    for column, (style, words) in enumerate(content.legend.items()):
        yield _line(f"M{column * 250} {y}h36", style) + _text(column * 250 + 44, y + 4.5, words, style="meaning")
    for column, (kind, words) in enumerate(_MARKS.items()):
        yield _symbol(kind, column * 250 + 18, y + 22) + _text(column * 250 + 44, y + 26.5, words, style="meaning")
