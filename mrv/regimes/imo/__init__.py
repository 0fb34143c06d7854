"""What the regimes of MARPOL Annex VI share: whom they cover, and the Annex's types of ship."""

from datetime import date

from mrv.law import Law
from mrv.records.settings.ship import Ship
from mrv.regimes import NotCoveredError


def imo_type(ship: Ship, law: Law) -> str:
    return ship.marpol.ship_type or law.table("imo.types").get(ship.type, "other")


def require_coverage(key: str, name: str, ship: Ship, law: Law, day: date) -> None:
    """Raise NotCoveredError for the year, an exemption or the size. `key` also names the regime's file of law."""
    least_gt = law.find(f"{key}.least_gt", day)
    if least_gt is None:
        raise NotCoveredError(f"{name} begins with the year {law.since(f'{key}.least_gt').year}.")
    exemptions = law.provision("imo.exemptions", day)
    for reason in (ship.excluded_as, ship.marpol.exempt_as):
        if key in exemptions.value.get(reason, ()):
            raise NotCoveredError(f"{name} does not cover this ship: it is exempt as {reason} ({exemptions.source}).")
    if ship.gross_tonnage < least_gt.value:
        raise NotCoveredError(
            f"{name} covers ships of {least_gt.value} GT and above; "
            f"this one has {ship.gross_tonnage:g} GT ({least_gt.source})."
        )
