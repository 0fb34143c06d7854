"""The fuels that a ship's records may name: the law's, and those that its plan adds."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from mrv.law import Law
from mrv.records.named_blends import blend_code, named_blend, split_name
from mrv.records.settings.plan import Plan

BLEND = "BLEND"  # A blend is held as one stock, and reported by its components.
NITROGEN = "LNGN2"  # This is OVD's name for nitrogen that is already deducted from LNG. It is not a fuel.
# Crews write these names. "Diesel" and "fuel oil" are not here, as each may be one of two.
_SPELLINGS = {
    "HFO": "HSHFO HeavyFuel HeavyOil",
    "MGO": "GasOil ULSMGO HSMGO LSGO",
    "MDO": "LSMDO MarineDiesel",
    "VLSFO": "LSFO VeryLowSulphurFuelOil VeryLowSulfurFuelOil",
    "METHANOL": "MeOH",
}
_OILS = ("HFO", "LFO", "MGO", "MDO")
_VISCOSITY_OR_SULPHUR = re.compile(r"(180|380|500|700) ?(cst)?|(?<![\d.,])[0-3][.,]\d\d? ?%? ?s?", re.IGNORECASE)


@dataclass(frozen=True)
class Fuel:
    code: str
    name: str
    fuel_class: str  # fossil, bio or rfnbo; empty for one that only the plan knows
    form: str
    eu_code: str

    @property
    def is_liquefied_gas(self) -> bool:
        return self.form in ("methane", "gas", "hydrogen")


def blend_stock(number: str) -> str:
    """Return the code for one delivery note's blend, where the records keep it apart from others."""
    return f"{BLEND} {number}"


def blend_number(code: str) -> str:
    return code[len(BLEND) + 1 :]


def is_blend(code: str) -> bool:
    return code.partition(" ")[0] == BLEND or named_blend(code) is not None


@lru_cache(maxsize=4096)
def _key(name: str) -> str:
    return re.sub(r"[\s_.,()-]", "", unicodedata.normalize("NFKC", name)).upper()


@lru_cache(maxsize=8)
def _catalogue(law: Law) -> tuple[dict[str, Fuel], dict[str, str], dict[str, str]]:
    """Return the fuels by code, the codes by the keys of the law's names, and the names by other spellings."""
    fuels = {name: Fuel(name, name, "", "liquid", "OTHER") for name in (BLEND, NITROGEN)}
    codes = {BLEND: BLEND, NITROGEN: NITROGEN}
    for code, entry in law.table("fuels.catalogue").items():
        fuels[code] = Fuel(code, entry["name"], entry["class"], entry["form"], entry.get("eu_code", code))
        codes |= {_key(name): code for name in (code, *entry.get("also", ()))}
    spellings = {_key(fuel.name): code for code, fuel in fuels.items()}
    for name, words in _SPELLINGS.items():
        spellings |= {_key(word): name for word in words.split()}
    return fuels, codes, spellings


class Fuels:
    def __init__(self, law: Law, plan: Plan) -> None:
        fuels, codes, self._spellings = _catalogue(law)
        self._fuels, self._codes = dict(fuels), dict(codes)
        self._grades: dict[str, str] = {}
        for code, grades in law.table("fuels.names.iso_8217").items():
            self._grades |= dict.fromkeys(grades, code)
        self._by_sulphur = law.table("fuels.names.by_sulphur")
        for certified in plan.factors:
            if self._pure_code(certified.fuel) is None and certified.co2 is not None:
                self._fuels[certified.fuel] = Fuel(certified.fuel, certified.fuel, "", "liquid", "OTHER")
                self._codes[_key(certified.fuel)] = certified.fuel

    def __getitem__(self, code: str) -> Fuel:
        return self._fuels[BLEND if is_blend(code) else code]

    def code(self, name: str, grade: str = "") -> str | None:
        """Return the code for an OVD name, an EU code, an ISO 8217 grade, a blend's name or a crew's spelling."""
        code = self._pure_code(name, grade)
        if code is None:
            return self._blend_code(name, grade)
        if code in (BLEND, *_OILS) and grade and split_name(_key(grade)):
            # The grade names the blend, as with the type VLSFO and the grade B24.
            return self._blend_code(grade, "" if code == BLEND else code) or code
        return code

    def _blend_code(self, name: str, grade: str) -> str | None:
        bio_pct, rest = split_name(_key(_VISCOSITY_OR_SULPHUR.sub("", name))) or (0, "")
        if not bio_pct and not rest:
            return None
        fossil = self._pure_code(rest or grade, grade)
        if fossil not in _OILS:
            return None if rest else blend_code(bio_pct, None)
        return blend_code(bio_pct, fossil)

    def _pure_code(self, name: str, grade: str = "") -> str | None:
        key = _key(name)
        if key not in self._codes:
            bare = _key(_VISCOSITY_OR_SULPHUR.sub("", name))
            # Only its viscosity tells a heavy IFO from a light one.
            is_heavy_ifo = bare == "IFO" and re.search("180|380|500|700", name)
            key = "HFO" if is_heavy_ifo else _key(self._spellings.get(bare, bare))
        if key in self._by_sulphur and self._of_grade(grade):
            return self._of_grade(grade)
        return self._codes.get(key) or self._of_grade(name)

    def _of_grade(self, grade: str) -> str | None:
        return self._grades.get(_key(grade).rstrip("0123456789"))
