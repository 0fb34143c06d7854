"""Our word for each of a sheet's events, operations, fuels and ports."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import pandas as pd

from mrv.errors import quoted
from mrv.law.port_names import is_no_place, ports_named
from mrv.records import schema
from mrv.records.fuels import Fuels
from mrv.records.log.events import TOTAL, event_name
from mrv.records.parsing.fuel_heads import fuel_named
from mrv.records.parsing.head_words import Vocabulary
from mrv.records.parsing.mappings import Mapping
from mrv.records.parsing.tidying.translating import is_port_code, naming_columns

MOST_NAMES = 300  # of a kind, for one person to go through
_CALLS = ("Arrival", "Departure")
_EVENTS = Vocabulary(
    {
        "Arrival": "arrival arrived arrive arr arrv ankunft einlaufen arrivee llegada arribo chegada arrivo aankomst "
        "ankomst αφιξη приход прибытие 抵港 到港 入港",
        "Departure": "departure departed depart dep dept sailed abfahrt abgang auslaufen salida zarpe saida partida "
        "partenza vertrek avgang afgang αναχωρηση отход 离港 出港",
        "berth:Arrival": "allfast madefast berthed berthing moored firstline fwe finishedwithengine "
        "finishedwithengines festgemacht atraque",
        "berth:Departure": "castoff unberthed unberthing unmoored lastline allclear allgone leftberth desatraque",
        "Noon": "noon midday daily mittag mittags midi mediodia mezzogiorno middag полдень 正午",
        "EOSP": "eosp eop endofseapassage",
        "BOSP": "bosp cosp sosp faop beginofseapassage startofseapassage commenceofseapassage commenceseapassage",
        "filler": "report form message msg rpt notice event port berth at in from of de point position sea meldung "
        "bericht rapport informe",
    }
)
# The itinerary knows the English words in full.
_OPERATIONS = Vocabulary(
    {
        "Loading": "ldg beladung beladen chargement carga cargando carico lasting погрузка 装货",
        "Discharging": "dis dsch disc loschen entladung entladen dechargement descarga descargando scarico lossen "
        "lossing выгрузка 卸货",
        "Bunkering": "bnkr bkr bunkern soutage bunkeraggio bunkring бункеровка 加油",
        "At anchor": "anch anc reede voranker mouillage fondeo fondeado 锚泊",
        "At sea": "see aufsee enmer navegando navegacion 航行",
        "In port": "hafen imhafen aquai enpuerto 靠泊",
    }
)


def event_named(text: str, *, by_berth: bool = True) -> str:
    """Return our word for an event such as "Arrival form", or "" if it is not known."""
    if not TOTAL.fullmatch(text) and event_name(text) in _CALLS:
        return event_name(text)
    terms = set(_EVENTS.terms(text)) - {"filler"}
    names = {term.removeprefix("berth:") for term in terms}
    if len(names) != 1 or not (by_berth or terms & names):
        return ""
    name = names.pop()
    return "" if name.startswith("?") else name


@dataclass
class Words:
    """A sheet's words that are not ours, by their kind. Each has our word for it, or "" if there is none."""

    by_kind: dict[str, dict[str, str]] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)


def words_to_map(cells: pd.DataFrame, mapping: Mapping, fuels: Fuels) -> Words:
    heads_by_column: dict[str, list[str]] = {}
    for head, settings in mapping.columns.items():
        if head in cells:
            heads_by_column.setdefault(settings.column, []).append(head)
    words, table = Words(), schema.BY_NAME[mapping.table]
    for kind, columns in naming_columns(table, list(heads_by_column)).items():
        all_texts: set[str] = set()
        for column in columns:
            for head in heads_by_column[column]:
                all_texts.update(cells[head].unique())
        texts = [text for text in sorted(all_texts) if text and not TOTAL.fullmatch(text)][:MOST_NAMES]
        if kind == "ports":
            words.by_kind[kind] = dict(_ports(texts, words, is_log=table is schema.LOG))
        elif kind == "events":
            words.by_kind[kind] = dict(_events(texts, words))
        elif kind == "fuels":
            words.by_kind[kind] = dict(_fuels(texts, words, fuels))
        else:
            words.by_kind[kind] = {text: _operation(text) if table is schema.LOG else "" for text in texts}
    return words


def _ports(texts: list[str], words: Words, *, is_log: bool) -> Iterator[tuple[str, str]]:
    unsettled = []
    for text in texts:
        if not is_port_code(text):
            codes = ports_named(text)
            yield text, codes[0] if len(codes) == 1 else ""
            if len(codes) != 1 and not is_no_place(text) and text != "-":
                unsettled.append(quoted(text) + (f" ({' or '.join(codes[:3])})" if codes else ""))
    if unsettled:
        advice = "The report goes by distances and positions, and asks if doubt is left." if is_log else "Give codes."
        words.questions.append(f"These are not the name of just one port: {', '.join(unsettled)}. {advice}")


def _events(texts: list[str], words: Words) -> Iterator[tuple[str, str]]:
    plain_events = {event_named(text, by_berth=False) for text in texts}
    for text in texts:
        name = event_named(text)
        if name in plain_events and not event_named(text, by_berth=False) and name:
            # With both, "Arrival" is often the pilot station. The later of two arrivals begins the stay.
            words.doubts.append(f"{quoted(text)} is read as {name}, but the sheet has another event for that too.")
        if name != text and event_name(text) not in _CALLS:
            yield text, name


def _fuels(texts: list[str], words: Words, fuels: Fuels) -> Iterator[tuple[str, str]]:
    for text in texts:
        if fuels.code(text) or text == "-":
            continue
        code, doubt = fuel_named(text, fuels)
        yield text, code
        if doubt:
            words.doubts.append(f"{quoted(text)} {doubt}.")
        elif not code:
            words.questions.append(f"{quoted(text)} is not a known fuel. Give its code under fuels.")


def _operation(text: str) -> str:
    terms = _OPERATIONS.terms(text, with_slips=False)
    return terms[0] if len(terms) == 1 and not terms[0].startswith("?") else ""
