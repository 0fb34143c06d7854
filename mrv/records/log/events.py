"""The words of the log that the calculation acts on. Any other event is an ordinary row."""

import re
import unicodedata
from difflib import get_close_matches
from functools import lru_cache

ARRIVAL, DEPARTURE = "arrival", "departure"
TRANSFERS = ("sts", "departurests")  # cargo has changed outside a port
BEGIN_SHIFTING, END_SHIFTING = "beginofshifting", "endofshifting"

# IMO code list 0172
_PURPOSES = (
    "CargoOperations PassengerMovement TakingBunkers ChangingCrew GoodWillVisit TakingSupplies Repair LaidUp "
    "AwaitingOrders Miscellaneous CrewMovement CruiseLeisureRecreation UnderGovernmentOrder QuarantineInspection "
    "Refuge UnloadingCargo LoadingCargo RepairInDryDock RepairInWetDock CargoTankCleaning "
    "MeansOfTransportCustomsClearance DeGassing WasteDisposal OffshoreMobilizationOperations TransferOfPersonnel"
)
_NUMBERED = {**dict(enumerate(_PURPOSES.split(), start=1)), 98: "PassThrough"}
_BY_KEY = {key: name for number, name in _NUMBERED.items() for key in (str(number), name.lower())}
_BETWEEN_PURPOSES = re.compile(r"[,;|/+]")

CARGO_PURPOSES = frozenset(
    {"CargoOperations", "PassengerMovement", "UnloadingCargo", "LoadingCargo", "CruiseLeisureRecreation"}
)
CREW_PURPOSES = frozenset({"ChangingCrew", "CrewMovement", "TransferOfPersonnel"})


@lru_cache(maxsize=4096)
def key(words: str) -> str:
    return re.sub(r"[\W_]", "", words).lower()


# As crews spell the events that have a meaning.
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
    """OVD's spelling of an event that has a meaning. Any other stays as it is."""
    if TOTAL.fullmatch(text) and len(text.split()) <= 2:
        raise ValueError("is a row of totals, and no event.")
    plain = key(unicodedata.normalize("NFKC", text))
    return next((name for name, spelling in _SPELLINGS.items() if re.fullmatch(spelling, plain)), text)


def resembled(text: str) -> str:
    """The event with a meaning that this one is not, but may be meant for."""
    if (plain := key(text)) in (ARRIVAL, DEPARTURE, "arrivalsts", *TRANSFERS):
        return ""
    named = [name for name in (ARRIVAL, DEPARTURE) if name[:5] in plain]
    return "".join(named[:1] or get_close_matches(plain, (ARRIVAL, DEPARTURE), n=1, cutoff=0.8)).title()


def purposes(cell: str) -> tuple[list[str], list[str]]:
    """The purposes of call that a cell names, and the parts of it that name none."""
    known, unknown = [], []
    for part in filter(key, _BETWEEN_PURPOSES.split(cell)):
        names = [_BY_KEY.get(key(word)) for word in ([part] if key(part) in _BY_KEY else part.split())]
        if all(names):
            known += [name for name in names if name]
        else:
            unknown.append(part.strip())
    return known, unknown
