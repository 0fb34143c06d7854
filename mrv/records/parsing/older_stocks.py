"""OVD before 3.3 gave each fuel's stock by its sulphur content. Here the stock is the sum of those columns."""

import re
from collections import defaultdict

import numpy as np

from mrv.arrays import Array
from mrv.records.parsing.placeholders import is_placeholder

OLDER_STOCK = re.compile(r"(?P<family>HFO|MDO_MGO)_(HS|LS|VLS|ULS)_ROB(?P<edition>_2020)?$", re.IGNORECASE)


def with_older_stocks(columns: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Fill each empty stock with the sum of its parts. A row that leaves out a part in use is no stocktake."""
    names = {name.upper(): name for name in columns}
    columns = dict(columns)
    for (family, _), parts in sorted(_parts_in_use(columns).items()):
        fuel = "HFO" if family == "HFO" else _distillate_burnt(columns, names)
        name = names.get(f"{fuel}_ROB", f"{fuel}_ROB")
        total_t = np.sum(parts, axis=0)
        stated_t = columns.get(name, total_t)
        columns[name] = np.where(np.isnan(stated_t), total_t, stated_t)
    return columns


def _parts_in_use(columns: dict[str, np.ndarray]) -> dict[tuple[str, str], list[Array]]:
    """Group the older columns that hold some fuel, by family of fuel and by edition."""
    parts = defaultdict(list)
    for name, values in columns.items():
        if match := OLDER_STOCK.match(name):
            stock_t = np.where(is_placeholder(name.removesuffix("_2020"), values), np.nan, values)
            if np.nansum(stock_t):
                parts[match["family"].upper(), match["edition"] or ""].append(stock_t)
    return parts


def _distillate_burnt(columns: dict[str, np.ndarray], names: dict[str, str]) -> str:
    """Choose between the two distillates, which share the older columns and their emission factors."""
    burnt = set()
    for upper_name, name in names.items():
        match = re.fullmatch("(?:ME|AE|BOILER)_CONSUMPTION_(MDO|MGO)", upper_name)
        if match and np.nansum(columns[name]):
            burnt.add(match[1])
    return "MDO" if burnt == {"MDO"} else "MGO"
