"""Whether a delivery note's Sustainability cell names a proof."""

import re
from functools import lru_cache

import numpy as np
import pandas as pd

from mrv.arrays import Mask

_SAYS_NO = re.compile(r"\W*(no?|n\W?a|none|nil|null|false|nein|non|0+([.,]0+)?)?\W*", re.IGNORECASE)
# These deny a proof even beside a number, as in "ISCC 4711 (pending)".
_NOT_YET_OR_NO_LONGER = re.compile(
    r"\b(not|non|none|without|uncertified|unknown|missing|outstanding|pending|await\w*|waiting|expected|requested"
    r"|applied|ordered|later|follows?|will|due|draft|in progress|to be|tb[acd]|expired|withdrawn|revoked|suspended"
    r"|rejected|invalid|cancell?ed|void|n/a|no (pos|poc|proof|cert\w*|iscc|rsb))\b|\?|^-9+$|^no\W*\s[^\W\d]{2,}(\s|$)",
    re.IGNORECASE,
)
_SCHEME_OR_PAPER = re.compile(r"\b(iscc|rsb|redcert|2bs|kzr|sure|bonsucro|rtrs|better biomass|po[sc])", re.IGNORECASE)
_CODE = re.compile(r"[A-Z]{1,3}([-/_][A-Z]+)*")
_SAYS_YES = ("Y", "YES", "X", "OK", "JA", "SI", "OUI", "1")


def says_no(cell: str) -> bool:
    return bool(_SAYS_NO.fullmatch(cell))


@lru_cache(maxsize=4096)
def is_reference(cell: str) -> bool:
    """Say whether the cell has a proof's number or the name of its scheme, as OVD allows. "Yes" is neither."""
    if says_no(cell) or cell.upper() in _SAYS_YES or _NOT_YET_OR_NO_LONGER.search(cell):
        return False
    return bool(re.search(r"\d", cell) or _SCHEME_OR_PAPER.search(cell) or _CODE.fullmatch(cell))


def has_proof(bunkers: pd.DataFrame) -> Mask:
    return np.array([is_reference(cell) for cell in bunkers["Sustainability"].tolist()], bool)
