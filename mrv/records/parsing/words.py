"""The words by which companies name a consumer, say yes or no, and mark a row as void."""

import re
import unicodedata

# The first that matches counts, so an "auxiliary boiler" is no auxiliary engine.
_CONSUMERS = {
    "IGG": r"igg|igs|i g g|inert gas",
    "GCU": r"gcu|gas combustion",
    "Incinerator": r"incin\w*",
    "Boiler": r"boil(ers?)?(?! off)|blrs?|\w*kessel|ketel|chaudiere|caldera|thermal oil|oil heaters?",
    "DPP": r"dpp|power ?packs?|framo",
    "AE": r"a ?es?|d ?gs?|g ?e|aux\w*|gen(erator|set)?s?|hilfs\w+|hulpmotor\w*|generador\w*",
    "ME": r"m ?es?|main( ?eng\w*)?|propulsion|haupt\w+|hoofdmotor|mot(eur|or) principal",
}
_FUEL = re.compile(
    r"\b((v?ls|uls|hs|bio)?[himlg]?[fgd]o(?<!\bgo)\d*|[hl]sg|[hl]sf|lng|lpg|methanol|ethanol|ammonia|diesel|hvo|fame"
    r"|b\d{1,3}|(gas|fuel|heavy) ?oil|bio ?\w+|rm[a-k] ?\d*|dm[abxz])\b"
)
VOID = re.compile(
    r"(auto )?(reject|delet|cancel|void|supersed|withdraw|discard|declin|refus|revok|replac|obsolet|invalid|duplicat"
    r"|abgelehnt|gelöscht|storniert|rejet|annul|rechazad|anulad)\w*( by \w+)?",
    re.IGNORECASE,
)
_YES = re.compile(r"y(es)?|true|1|x|✓|✔|ja?|oui|s[ií]m?|да|是|(un)?load(ing|ed)?|disch\w*|both|l|d|l ?[/+&] ?d")
_NO = re.compile(r"no?|false|0|nil|none|nein|nee|nej|nei|non|n[aã]o|нет|否")


def plain_words(text: str) -> str:
    """Return the text in lower case, without accents and signs. Words that are run together are parted."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return " ".join(re.sub(r"[\W_]+", " ", letters.lower()).split())


def consumer_named(text: str) -> str:
    """Return our name of the consumer that a text such as "Generator No. 2" names, or ""."""
    words = re.sub(r"(?<=[a-z])(?=\d)", " ", plain_words(text))
    for consumer, spellings in _CONSUMERS.items():
        if re.search(rf"\b({spellings})\b", words):
            return consumer
    return ""


def yes_or_no(text: str) -> bool | None:
    word = text.strip().rstrip(".").lower()
    if _YES.fullmatch(word):
        return True
    return False if _NO.fullmatch(word) else None


def may_name_fuel(text: str) -> bool:
    """Say whether a text has a word such as HFO or "gas oil". Which fuel that is, only the ship's fuels can say."""
    return bool(_FUEL.search(plain_words(text.upper())))
