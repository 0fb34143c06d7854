"""OVD before 3.3 gave each fuel's stock by its sulphur content. Here it is the sum of those columns."""

import re
from typing import Any

import numpy as np

from mrv.records.parsing.placeholders import is_placeholder

OLDER_STOCK = re.compile(r"(HFO|MDO_MGO)_(HS|LS|VLS|ULS)_ROB(_2020)?$", re.IGNORECASE)


def with_older_stocks(columns: dict[str, Any]) -> dict[str, Any]:
    """A row that leaves out one of the parts in use is no stocktake."""
    spelt = {name.upper(): name for name in columns}

    def is_burnt(fuel: str) -> bool:
        return any(
            np.nansum(columns[spelt[name]])
            for name in spelt
            if re.fullmatch(f"(ME|AE|BOILER)_CONSUMPTION_{fuel}", name)
        )

    def reported(name: str) -> Any:
        return np.where(is_placeholder(name.removesuffix("_2020"), columns[name]), np.nan, columns[name])

    older = [(match, reported(name)) for name in columns if (match := OLDER_STOCK.match(name))]
    for family in sorted({(match[1].upper(), match[3] or "") for match, _ in older}):
        parts = [own for match, own in older if (match[1].upper(), match[3] or "") == family and np.nansum(own)]
        if parts:
            # The two distillates share these columns, and their emission factors.
            fuel = "HFO" if family[0] == "HFO" else "MDO" if is_burnt("MDO") and not is_burnt("MGO") else "MGO"
            name, total = spelt.get(f"{fuel}_ROB", f"{fuel}_ROB"), np.sum(parts, axis=0)
            given = columns.get(name, total)
            columns = columns | {name: np.where(np.isnan(given), total, given)}
    return columns
