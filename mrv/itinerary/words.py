"""What a ship was doing, from the words of an event, an operation or a purpose of call."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache

from mrv.records.log import events


class Activity(Enum):
    UNKNOWN = auto()
    CARGO = auto()  # also passengers
    CREW = auto()
    FUEL = auto()
    OTHER_BUSINESS = auto()  # such as repairs, stores, shelter or a canal
    ANCHOR = auto()
    ANCHOR_OR_DRIFT = auto()
    IN_PORT = auto()
    AT_SEA = auto()


PURPOSES = frozenset({Activity.CARGO, Activity.CREW, Activity.FUEL, Activity.OTHER_BUSINESS})
STOPPED_AT_SEA = frozenset({Activity.ANCHOR, Activity.ANCHOR_OR_DRIFT})

# The first pattern that matches decides, so "waiting for loading" and "loading stores" come before "loading".
_PATTERNS = (
    (Activity.ANCHOR_OR_DRIFT, r"anchor.*drift|drift.*anchor|stoppage"),
    (Activity.OTHER_BUSINESS, r"\bno cargo|\b(stores?|provisions?|spares?|slops?|sludge|garbage|waste)\b"),
    (Activity.ANCHOR, r"\ba?wait\w* (for |to )?(berth|(un)?load|disch|cargo|pilot)"),
    (Activity.FUEL, r"\b(un)?load\w* (of )?(bunker|fuel)"),
    (Activity.CARGO, r"\b(un|off|back)?loading\b|^(un|off|back)?load( port)?$|\bdisch(arg\w*|g)?\b"),
    (Activity.CARGO, r"\bcargo ?(op|work|hand)|^cargo$|\b(dis)?embark|\bpassengers?\b|\bpax\b|\bexcursion"),
    (Activity.FUEL, r"\b(de)?bunker|\b(re)?fuell?ing\b|\brefuel"),
    (Activity.CREW, r"\bcrew\b"),
    (Activity.OTHER_BUSINESS, r"\btransit|\bcanal\b|\brepair|\bdry ?dock|\b(ship)?yard\b|\bla(y|id) ?up\b"),
    (Activity.OTHER_BUSINESS, r"\bshelter|\brefuge|\bsupplies|\borders\b|\bmedevac|\bdistress"),
    (Activity.ANCHOR, r"\banchor"),
    (Activity.AT_SEA, r"\bsea\b|\batsea\b|\bsailing|\bsteaming|\bunder ?way|\bpassage|\bdrift|\briver"),
    (Activity.IN_PORT, r"\b(in)?port\b|\bberth|\balongside|\bmoored|\bharbou?r"),
)


def first_named(names: Iterable[str]) -> str:
    """Return the first name that is not empty, or else an empty one."""
    return next(filter(None, names), "")


@lru_cache(maxsize=4096)
def activity_of(text: str) -> Activity:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    words = " ".join(re.sub(r"[\W_]+", " ", spaced).lower().split())
    for activity, pattern in _PATTERNS:
        if re.search(pattern, words):
            return activity
    return Activity.UNKNOWN


@lru_cache(maxsize=4096)
def purposes_of(cell: str) -> tuple[frozenset[Activity], tuple[str, ...]]:
    """Return the purposes that a cell gives, in OVD's words or the ship's own, and its parts that give none."""
    names, other_parts = events.purposes(cell)
    purposes = set(map(_of_ovd_name, names))
    unknown_parts = []
    for part in other_parts:
        activities = {activity_of(clause) for clause in re.split(r"&|\band\b", part, flags=re.IGNORECASE)}
        if activities & STOPPED_AT_SEA:
            activities.add(Activity.OTHER_BUSINESS)
        if activities & PURPOSES:
            purposes |= activities & PURPOSES
        else:
            unknown_parts.append(part)
    return frozenset(purposes), tuple(unknown_parts)


def _of_ovd_name(name: str) -> Activity:
    if name in events.CARGO_PURPOSES:
        return Activity.CARGO
    if name in events.CREW_PURPOSES:
        return Activity.CREW
    if name == "TakingBunkers":
        return Activity.FUEL
    return Activity.OTHER_BUSINESS
