"""The unit of each column of figures, and the others that a company's sheet may have."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from itertools import chain

# For each of our units, these say how many of it make one of another unit.
FACTORS: dict[str, dict[str, str]] = {
    "t": {"kg": "0.001", "long ton": "1.0160469088", "short ton": "0.90718474", "lb": "0.00045359237"},
    "nm": {"km": "0.539956803455724"},
    "h": {"min": "0.0166666666666667", "days": "24"},
    "m": {"cm": "0.01", "mm": "0.001", "ft": "0.3048"},
    "cm": {"m": "100", "mm": "0.1", "ft": "30.48", "in": "2.54"},
    "m3": {"l": "0.001", "bbl": "0.158987294928", "us gal": "0.003785411784"},
    "t/m3": {"kg/m3": "0.001"},
    "kg/m3": {"t/m3": "1000"},
    "kwh": {"mwh": "1000"},
    "kn": {"m/s": "1.94384449244060", "km/h": "0.539956803455724"},
    "c": {"f": "0.555555555555556", "k": "1"},
    "bar": {"kpa": "0.01", "mpa": "10", "mbar": "0.001", "psi": "0.0689475729316836"},
    "mj/kg": {"mj/g": "1000", "kj/kg": "0.001"},
    "pct": {},
    "deg": {},
}
VOLUMES = ("m3", *FACTORS["m3"])
PERIODS_H = {"h": 1, "day": 24}
RATES = tuple(f"{amount}/{period}" for amount in ("t", "kg", "m3", "l", "us gal") for period in PERIODS_H)
ALL = (*dict.fromkeys(chain.from_iterable((ours, *others) for ours, others in FACTORS.items())), *RATES)
_RATE = re.compile(r"(?P<amount>.+?)(?:/|per|p)(?:(?P<day>d|day|24h(?:rs?|ours)?)|h|hr|hour)")
_RATE_AT_THE_END = re.compile(r"(.+?)[\s,_]+((?:\w+|m/t) ?(?:/| per ) ?(?:24 ?)?[a-z]+\.?|m?tpd|lph)", re.IGNORECASE)
_ZEROS = {"f": Decimal(32), "k": Decimal("273.15")}
_SPELLINGS = {
    "t": "mt mts ton tons tonne tonnes m/t metrictons metrictonnes",
    "kg": "kgs",
    "lb": "lbs",
    "nm": "nmi nmiles nauticalmiles",
    "h": "hr hrs hour hours",
    "min": "mins minutes",
    "m3": "cbm cum kl kilolitres kiloliters",
    "l": "ltr ltrs litre litres liter liters",
    "us gal": "usg usgals usgallons",
    "cm": "cms",
    "m": "mtr mtrs metre metres meter meters",
    "t/m3": "mt/m3 kg/l g/cm3 g/ml",
    "kn": "kt kts knots",
    "c": "degc",
    "f": "degf",
    "pct": "%",
    "deg": "° degrees",
}
_COLUMNS_IN_UNIT = {
    "t": r".*_consumption(_.*)?|consumption(_.*)?|(.*_)?(rob|received)|mass|cargo_mt|deadweight_carried|draft_displacement_actual|co2_(captured|handed_over)",  # noqa: E501
    "nm": r"distance.*",
    "h": r"time_(since|elapsed)_.*|duration_.*|hours_.*|utc_offset",
    "m": r"trim_m|draft_actual_.*|swell_force|water_depth",
    "cm": r".*_cm",
    "kg/m3": r"density_kg_m3",
    "t/m3": r".*density(_at_15dg|_observed)?",
    "m3": r"(?!flow).*_m3",
    "kwh": r".*_work|shore_side_electricity_reception",
    "kn": r"average_speed_.*|current_speed|wind_force_kn",
    "c": r".*temperature_(c|water)",
    "bar": r"pressure_bar",
    "mj/kg": r".*(calorific|heating)_value",
    "pct": r".*_pct|sulphur_content",
    "deg": r".*_deg(ree)?",
}


def _units_by_spelling() -> dict[str, str]:
    by_spelling = {unit.replace(" ", ""): unit for unit in ALL}
    for unit, spellings in _SPELLINGS.items():
        by_spelling |= dict.fromkeys(spellings.split(), unit)
    return by_spelling


_BY_SPELLING = _units_by_spelling()


@lru_cache(maxsize=1024)
def unit_of(column: str) -> str:
    """Return the unit that a column of ours is in, or "" if it has none."""
    for unit, names in _COLUMNS_IN_UNIT.items():
        if re.fullmatch(names, column.lower()):
            return unit
    return ""


def unit_named(text: str) -> str:
    """Return the unit that this is a spelling of, or "" if there is none."""
    plain = re.sub(r"[\s.()\[\]]", "", unicodedata.normalize("NFKC", text.replace("º", "°"))).lower()
    return _BY_SPELLING.get(plain) or _BY_SPELLING.get(plain.removeprefix("°")) or _rate_named(plain)


def _rate_named(plain: str) -> str:
    match = _RATE.fullmatch(plain) if len(plain) < 30 else None
    if match is None:
        return ""
    rate = f"{_BY_SPELLING.get(match['amount'])}/{'day' if match['day'] else 'h'}"
    return rate if rate in RATES else ""


def split_rate(unit: str) -> tuple[str, int]:
    """Return a rate's unit of amount, and the hours that it is for. Any other unit comes back with 0 hours."""
    if unit not in RATES:
        return unit, 0
    amount, _, period = unit.partition("/")
    return amount, PERIODS_H[period]


def split_unit(head: str) -> tuple[str, str]:
    """Return a head without the unit in brackets at its end, and that unit."""
    if not head.endswith((")", "]")):
        return head, ""
    match = re.fullmatch(r"(.+)[(\[]([^(\[]+)[)\]]", head, re.DOTALL)
    if match and unit_named(match[2]):
        return match[1].strip(), unit_named(match[2])
    return head, ""


def in_words(head: str) -> tuple[str, str]:
    """Return a head in plain words without the unit at its end, and that unit. The unit needs no brackets."""
    stem, unit = split_unit(head)
    rate = None if unit else _RATE_AT_THE_END.fullmatch(head[:200])
    if rate and unit_named(rate[2]) in RATES:
        stem, unit = rate[1], unit_named(rate[2])
    words = re.sub(r"[\W_]+", " ", stem.lower()).split()
    if not unit and len(words) > 1 and len(words[-1]) > 1 and unit_named(words[-1]):
        unit = unit_named(words.pop())
    return " ".join(words), unit


def converts(unit: str, ours: str) -> bool:
    """Say whether another unit can be converted to ours."""
    return unit in FACTORS.get(ours, ()) or (ours == "t" and unit in (*VOLUMES, *RATES))


def scale(unit: str, ours: str, density_t_m3: float | None = None) -> tuple[Decimal, Decimal]:
    """Return what to subtract from a figure, and then to multiply it by. Raise ValueError if there is no way."""
    if ours == "t" and unit in VOLUMES:
        if density_t_m3 is None:
            raise ValueError(
                f"{unit} becomes tonnes only with density_t_m3, or with density set to the head of a column."
            )
        return Decimal(), scale(unit, "m3")[1] * Decimal(str(density_t_m3))
    if unit != ours and unit not in FACTORS.get(ours, ()):
        raise ValueError(f"{unit} cannot become {ours}." if ours else "this column takes no unit.")
    return _ZEROS.get(unit, Decimal()), Decimal(FACTORS[ours].get(unit, 1))
