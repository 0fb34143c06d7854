"""How names and numbers are shown to people."""

from dataclasses import dataclass

METHODS = {
    "A": "A: delivery notes and stocktakes",
    "B": "B: tank monitoring",
    "C": "C: flow meters",
    "D": "D: direct measurement",
    "CTMS": "B: custody transfer surveys",
    "log": "the log's figures",
    "estimate": "conservative estimate",
}
_SPECIAL_WORDS = {
    "ism_company_only": "ISM company only",
    "owner_and_ism_company": "Owner and ISM company",
    "lng_carrier": "LNG carrier",
    "ro_ro_ship": "Ro-ro ship",
    "ro_pax_ship": "Ro-pax ship",
    "container_ro_ro_ship": "Container/ro-ro cargo ship",
    "ice": "Internal combustion engine",
    "lng_otto_medium": "LNG Otto, medium speed",
    "lng_otto_slow": "LNG Otto, slow speed",
    "lng_diesel_slow": "LNG Diesel, slow speed",
    "lng_lbsi": "LNG lean-burn spark-ignited",
}


@dataclass(frozen=True)
class Number:
    """A figure with the decimals to show. The workbook keeps it unrounded."""

    value: float
    decimals: int = 2

    def __str__(self) -> str:
        return f"{round(self.value, self.decimals) + 0.0:,.{self.decimals}f}".replace(",", "\u00a0")


def words(name: str) -> str:
    """Return a name from the set-up as people read it, such as "Bulk carrier" for bulk_carrier."""
    return _SPECIAL_WORDS.get(name) or name.replace("_", " ").capitalize()


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 fault" or "2 faults"."""
    if count == 1:
        return f"1 {noun}"
    return f"{count} {noun}s"
