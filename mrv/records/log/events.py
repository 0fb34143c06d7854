"""The words of the log that the calculation acts on. Any other event is an ordinary row."""

import re
import unicodedata
from difflib import get_close_matches
from functools import lru_cache

ARRIVAL, DEPARTURE = "arrival", "departure"
TRANSFERS = ("sts", "departurests")  # At these, cargo has changed outside a port.
BEGIN_SHIFTING, END_SHIFTING = "beginofshifting", "endofshifting"

# These are the purposes of IMO's code list 0172, in the order of their numbers.
_PURPOSES = (
    "CargoOperations PassengerMovement TakingBunkers ChangingCrew GoodWillVisit TakingSupplies Repair LaidUp "
    "AwaitingOrders Miscellaneous CrewMovement CruiseLeisureRecreation UnderGovernmentOrder QuarantineInspection "
    "Refuge UnloadingCargo LoadingCargo RepairInDryDock RepairInWetDock CargoTankCleaning "
    "MeansOfTransportCustomsClearance DeGassing WasteDisposal OffshoreMobilizationOperations TransferOfPersonnel"
)
_NUMBERED = {**dict(enumerate(_PURPOSES.split(), start=1)), 98: "PassThrough"}
_BY_KEY = {str(number): name for number, name in _NUMBERED.items()}
_BY_KEY |= {name.lower(): name for name in _NUMBERED.values()}
_BETWEEN_PURPOSES = re.compile(r"[,;|/+]")

CARGO_PURPOSES = frozenset(
    {"CargoOperations", "PassengerMovement", "UnloadingCargo", "LoadingCargo", "CruiseLeisureRecreation"}
)
CREW_PURPOSES = frozenset({"ChangingCrew", "CrewMovement", "TransferOfPersonnel"})


@lru_cache(maxsize=4096)
def key(words: str) -> str:
    """Return only the letters and digits, in lower case, so that spellings can be compared."""
    return re.sub(r"[\W_]", "", words).lower()


# Crews spell the events that have a meaning in these ways.
BEGIN, END = "(begin|start|commence)(d|ed)?(of)?", "(end|finish|complete)(d|ed)?(of)?"
_SPELLINGS = {
    "Arrival": r"(port)?arr(iv(al|ed?)?|vl?)?((at|in)?(port|berth))?(report)?",
    "Departure": r"(port)?(dep(t|art(ure|ed)?)?|sailed)((from)?(port|berth))?(report)?",
    "BeginOfShifting": rf"{BEGIN}shift(ing)?|shift(ing)?{BEGIN}",
    "EndOfShifting": rf"{END}shift(ing)?|shift(ing)?{END}",
}
# These match an event's key.
BEGINS_PASSAGE = re.compile(f"[bsc]osp|faop|{BEGIN}seapassage|full(ahead|away)(onpassage)?")
ENDS_PASSAGE = re.compile(f"eosp|eop|{END}seapassage")
BEGINS_STOP = re.compile(f"{BEGIN}anchor.*|anchored|(drop(ped)?|letgo)anchor|anchor(down|dropped)")
ENDS_STOP = re.compile(f"{END}anchor.*|anchor(up|aweigh)|(heave|weigh)(up)?anchor")
TOTAL = re.compile(
    r"\W*((grand|sub|monthly|voyage|year)\W*)?(totals?|totale?|totaal|sum|summe|gesamt|average|avg|σ[υύ]νολο|итого"  # noqa: RUF001
    r"|合計|合计|总计|總計|小計|小计|합계)(\W.*)?",
    re.IGNORECASE | re.DOTALL,
)


def event_name(text: str) -> str:
    """Return OVD's spelling of an event that has a meaning. Any other stays as it is."""
    if TOTAL.fullmatch(text) and len(text.split()) <= 2:
        raise ValueError("is a row of totals, and not an event.")
    plain = key(unicodedata.normalize("NFKC", text))
    for name, spelling in _SPELLINGS.items():
        if re.fullmatch(spelling, plain):
            return name
    return text


@lru_cache(maxsize=1024)
def resembled(text: str) -> str:
    """Return "Arrival" or "Departure" if this is another event that may be meant for one of them, or else ""."""
    plain = key(text)
    if plain in (ARRIVAL, DEPARTURE, "arrivalsts", *TRANSFERS):
        return ""
    for name in (ARRIVAL, DEPARTURE):
        if name[:5] in plain:
            return name.title()
    close = get_close_matches(plain, (ARRIVAL, DEPARTURE), n=1, cutoff=0.8)
    return close[0].title() if close else ""


def purposes(cell: str) -> tuple[list[str], list[str]]:
    """Return the purposes of call that a cell names, and the parts of it that name none."""
    known, unknown = [], []
    for part in filter(key, _BETWEEN_PURPOSES.split(cell)):
        keys = [key(part)]
        if keys[0] not in _BY_KEY:
            keys = [key(word) for word in part.split()]
        if all(word in _BY_KEY for word in keys):
            known += [_BY_KEY[word] for word in keys]
        else:
            unknown.append(part.strip())
    return known, unknown
