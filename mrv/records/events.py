"""The words of the log that the calculation acts on. Any other event is an ordinary row."""

import re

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

CARGO_PURPOSES = frozenset(
    {"CargoOperations", "PassengerMovement", "UnloadingCargo", "LoadingCargo", "CruiseLeisureRecreation"}
)
CREW_PURPOSES = frozenset({"ChangingCrew", "CrewMovement", "TransferOfPersonnel"})


def key(words: str) -> str:
    return re.sub(r"[\W_]", "", words).lower()


def purposes(cell: str) -> tuple[list[str], list[str]]:
    """The purposes of call that a cell names, and the parts of it that name none."""
    known, unknown = [], []
    for part in filter(key, re.split(r"[,;|/+]", cell)):
        names = [_BY_KEY.get(key(word)) for word in ([part] if key(part) in _BY_KEY else part.split())]
        if all(names):
            known += [name for name in names if name]
        else:
            unknown.append(part.strip())
    return known, unknown
