"""Which ports a name may stand for, as people type it."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from mrv.law.ports import ENGLISH_NAMES, countries, find_port, names_of, plain_name, seaports, search_ports
from mrv.law.trading_ports import trading_ports

HIGH_SEAS = "XZ"  # UN/LOCODE's country code for international waters

_NO_PLACE = re.compile(
    r"(unknown|tb[acdn]|na|nil|none|(for|awaiting|waiting(for)?)?orders?|(at|high|open)?seas?|atanchor|anchorage|)"
)
_OUTSIDE_PORT = re.compile(r"\b(opl|off port limits?|off|offshore|sts)\b")
_NO_PART_OF_A_NAME = re.compile(
    r"\b(opl|off port limits?|off|offshore|sts|anch(or(age)?)?|roads|pilot|station|p s|terminal|berth|jetty|pier|quay"
    r"|outer|inner|port of|harbou?r|pt|for orders?|no|\d+)\b"
)
_PASSAGE = re.compile(r"\b(canal|kanal|straits?|cape|channel|passage|sound|gulf|sea)\b")
# Ships name these on their way, and wait there. Each has the country in which that happens.
_PASSAGES = {
    "suezcanal": "EG",
    "panamacanal": "PA",
    "kielcanal": "DE",
    "nordostseekanal": "DE",
    "corinthcanal": "GR",
    "bosporus": "TR",
    "bosphorus": "TR",
    "istanbulstrait": "TR",
    "dardanelles": "TR",
    "canakkalestrait": "TR",
    "turkishstraits": "TR",
    "capeagulhas": "ZA",
    "goodhope": "ZA",
    "capehorn": "CL",
}
# Crews write these names, which are too far from the listed ones for the spelling to tell.
_OTHER_NAMES = {"BEANR": "Anvers", "DKSKA": "Skaw", "ESSCT": "Tenerife", "FRFOS": "Fos", "GIGIB": "Gib", "USNYC": "NYC"}
_COUNTRY_NAMES = {"usa": "US", "uk": "GB", "uae": "AE", "holland": "NL", "turkey": "TR", "russia": "RU"}
_COUNTRY_NAMES |= {"england": "GB", "scotland": "GB", "korea": "KR", "southkorea": "KR", "vietnam": "VN"}
# These are RapidFuzz's scores, from 0 to 100. One wrong letter in a name of nine gives 89.
_LEAST_SCORE, _SURE_SCORE, _RIVAL_POINTS = 80, 88, 6
_MOST_WORDS, _SHORTEST_PART = 8, 4


@dataclass(frozen=True)
class PortName:
    """What a cell of the log says about a place."""

    codes: tuple[str, ...]  # the likeliest first; none if the name is not known
    is_code: bool = False
    is_sure: bool = True  # False where the spelling only resembles these ports' names
    is_outside_port: bool = False  # a canal, a cape, or off the port's limits
    is_passage: bool = False  # a place on the way, which no voyage ends at


def is_no_place(text: str) -> bool:
    """Say whether the text only says that the place is not known, as "TBA" and "For orders" do."""
    return bool(_NO_PLACE.fullmatch(plain_name(text)))


@lru_cache(maxsize=4096)
def looks_like_a_code(text: str) -> bool:
    return bool(re.fullmatch(r"[A-Z]{2}([A-Z0-9]{3})?", text)) and text[:2] in countries()


@lru_cache(maxsize=4096)
def port_name_of(text: str, *, among_names: bool) -> PortName:
    """Find the ports that a cell of the log may stand for.

    `among_names` says that the log names its other ports. There, BREST is the port in France, and not a code.
    """
    if looks_like_a_code(text):
        may_be_a_name = len(text) == 5 and (among_names or not find_port(text))
        if not may_be_a_name or plain_name(text) not in _codes_by_name():
            return PortName((text,), is_code=True)
    for word in re.findall(r"\b[A-Z]{5}\b", text):
        if word in seaports() and plain_name(word) not in _codes_by_name():
            return PortName((word,))

    words = _words(text)
    for passage, country in _PASSAGES.items():
        if passage in "".join(words):
            return PortName((country,), is_outside_port=True, is_passage=True)
    name = _match(words)
    if _PASSAGE.search(" ".join(words)) and not _is_named_so(name, words):
        return PortName((HIGH_SEAS,), is_outside_port=True, is_passage=True)
    return replace(name, is_outside_port=bool(_OUTSIDE_PORT.search(" ".join(words))))


def _words(text: str) -> list[str]:
    words = map(plain_name, re.split(r"[\W_]+", re.sub(r"(?i)\bo\.p\.l\b", "OPL", text)))
    return [word for word in words if word][:_MOST_WORDS]


def _is_named_so(name: PortName, words: list[str]) -> bool:
    """Say whether a word for a passage is part of the port's own name, as in Cape Town but not Gibraltar Strait."""
    passage_words = _PASSAGE.findall(" ".join(words))
    for code in name.codes:
        listed_name = plain_name(seaports().get(code, ""))
        if any(word in listed_name for word in passage_words):
            return True
    return False


def _match(words: list[str]) -> PortName:
    bare_words = _NO_PART_OF_A_NAME.sub(" ", " ".join(words)).split()
    for spelling in ("".join(words), "".join(bare_words)):
        codes, country = _codes_by_name().get(spelling, ()), _countries_by_name().get(spelling)
        # Singapore is a port in the country of that name, but China is not the port in Japan that is called so.
        if country:
            return PortName(tuple(code for code in codes if code[:2] == country) or (country,))
        if codes:
            return PortName(codes)

    words, region = _without_region(bare_words)
    name = _by_spelling(words)
    in_region = tuple(code for code in name.codes if _lies_in(code, region))
    if in_region:
        return replace(name, codes=in_region)
    if country := _countries_by_name().get(region):
        return PortName((country,), is_sure=not name.codes)
    return name


def _without_region(words: list[str]) -> tuple[list[str], str]:
    """Split off a country or a state at the end, as in "Cartagena, Spain" and "Norfolk VA"."""
    for count in (3, 2, 1):
        ending = "".join(words[-count:])
        if len(words) > count and (ending in _countries_by_name() or len(ending) == 2):
            return words[:-count], ending
    return words, ""


def _lies_in(code: str, region: str) -> bool:
    port = find_port(code)
    names = (code[:2], port.subdivision) if port else (code[:2],)
    return bool(region) and _countries_by_name().get(region, region.upper()) in names


def _by_spelling(words: list[str]) -> PortName:
    """Try the whole name first, and then its parts, since a terminal's name often follows the port's."""
    # "East Port Said" is listed as "Port Said East".
    for first in range(len(words)):
        turned = [*words[first:], *words[:first]]
        if codes := _codes_by_name().get("".join(turned)):
            return PortName(codes)
    similar = _similar("".join(words))
    if similar.codes and similar.is_sure:
        return similar
    parts = _parts_of_name(words)
    named = [_codes_by_name()[part] for part in parts if part in _codes_by_name()]
    for codes in named:
        if is_well_known(codes[0]):
            return PortName(codes)
    if similar.codes:
        return similar
    for codes in (*named, *(_similar(part).codes for part in parts)):
        if codes:
            return PortName(codes, is_sure=False)
    return PortName(())


def _parts_of_name(words: list[str]) -> list[str]:
    """Return each run of fewer than all the words that may be a name by itself, the longest first."""
    parts = []
    for count in range(len(words) - 1, 0, -1):
        for first in range(len(words) - count + 1):
            part = "".join(words[first : first + count])
            if len(part) >= _SHORTEST_PART and part != "port":
                parts.append(part)
    return parts


def _similar(name: str) -> PortName:
    # Only a log with a misspelt name needs this library, so the others do not wait for its import.
    from rapidfuzz import fuzz, process

    matches = process.extract(name, list(_codes_by_name()), scorer=fuzz.ratio, score_cutoff=_LEAST_SCORE, limit=10)
    scores: dict[str, float] = {}
    for spelling, score, _ in matches:
        for code in _codes_by_name()[spelling]:
            scores.setdefault(code, score)
    if not scores:
        return PortName(())
    best_score = max(scores.values())
    rivals = [code for code, score in scores.items() if score > best_score - _RIVAL_POINTS]
    rivals.sort(key=lambda code: (not is_well_known(code), -scores[code]))
    return PortName(tuple(rivals), is_sure=scores[rivals[0]] >= _SURE_SCORE and is_well_known(rivals[0]))


def ports_named(name: str) -> list[str]:
    """Return the codes of all seaports that any of our lists calls exactly so, the likeliest first."""
    searched = [code for code in search_ports(name) if plain_name(name) in names_of(code)[:-1]]
    return list(dict.fromkeys([*_codes_by_name().get(plain_name(name), ()), *searched]))


def is_well_known(code: str) -> bool:
    """Say whether merchant ships call at this port. UN/LOCODE also lists river landings and marinas."""
    return code in ENGLISH_NAMES or code in trading_ports()


@cache
def _codes_by_name() -> dict[str, tuple[str, ...]]:
    names = [*seaports().items(), *ENGLISH_NAMES.items(), *_OTHER_NAMES.items()]
    names += [(code, port.name) for code, port in trading_ports().items()]
    # The list writes "Jurong/Singapore" for a part of a port, and "As Suways (Suez)" for another spelling.
    codes: dict[str, dict[str, bool]] = defaultdict(dict)
    for code, name in names:
        name = name.strip().removesuffix(" Pt")
        codes[plain_name(name)][code] = True
        if "/" in name or "(" in name:
            for spelling in re.split(r"[()]", name.partition("/")[0]):
                codes[plain_name(spelling)].setdefault(code, False)
    codes.pop("", None)
    return {name: _likeliest_first(is_whole_name) for name, is_whole_name in codes.items()}


def _likeliest_first(is_whole_name: dict[str, bool]) -> tuple[str, ...]:
    return tuple(sorted(is_whole_name, key=lambda code: (not is_well_known(code), not is_whole_name[code], code)))


@cache
def _countries_by_name() -> dict[str, str]:
    names = {plain_name(re.split(r"[,(]", name)[0]): code for code, name in countries().items()}
    return names | _COUNTRY_NAMES
