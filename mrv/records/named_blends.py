"""Blends that are known only by a name such as B30LFO or B24, which gives the share of biodiesel."""

import re
from dataclasses import dataclass
from functools import lru_cache

BIODIESEL = "BIO_DIESEL"
_CODE = re.compile(r"B(\d{1,2}|X)_(HFO|LFO|MGO|MDO)")
_HIGHEST_DIESEL_PCT = 7  # Gas oil is sold with up to this share. Higher blends are made with VLSFO.


@dataclass(frozen=True)
class NamedBlend:
    fossil: str
    bio_pct: int  # 0 where the name gives no share

    @property
    def code(self) -> str:
        return f"B{self.bio_pct or 'X'}_{self.fossil}"

    @property
    def name(self) -> str:
        """Write the name as OVD's older codes are written."""
        return f"B{self.bio_pct}{self.fossil}" if self.bio_pct else f"Bio{self.fossil}"

    @property
    def shares(self) -> dict[str, float]:
        if not self.bio_pct:
            return {self.fossil: 1.0}
        return {self.fossil: 1 - self.bio_pct / 100, BIODIESEL: self.bio_pct / 100}


@lru_cache(maxsize=1024)
def named_blend(code: str) -> NamedBlend | None:
    match = _CODE.fullmatch(code)
    if match is None:
        return None
    return NamedBlend(match[2], 0 if match[1] == "X" else int(match[1]))


def split_name(key: str) -> tuple[int, str] | None:
    """Return the share of biodiesel and the rest of the name, from a name in capitals with no spaces."""
    without_filler = re.sub("BIO(FUEL|DIESEL)?|BLEND|FAME|UCOME", "", key)
    if match := re.fullmatch(r"(.*?)B(100|[1-9]\d?|X)(?!\d)(.*)", without_filler):
        before, share, after = match.groups()
        bio_pct = 0 if share == "X" else int(share)
        return bio_pct, before + after
    if key.startswith("BIO"):
        return 0, key.removeprefix("BIO")
    return None


def blend_code(bio_pct: int, fossil: str | None) -> str:
    if bio_pct == 100:
        return BIODIESEL
    usual = "MGO" if bio_pct <= _HIGHEST_DIESEL_PCT else "HFO"
    return NamedBlend(fossil or usual, bio_pct).code
