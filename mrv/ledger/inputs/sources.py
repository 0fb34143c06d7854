"""The ship's emission sources, and which of them each of the log's consumers stands for."""

import numpy as np
import pandas as pd

from mrv.arrays import Array, filled
from mrv.errors import quoted
from mrv.findings import Finding, catalogue
from mrv.frames import array_of, firsts, frame, groups
from mrv.ledger.inputs.gathering import Workings
from mrv.records.log.columns import CONSUMER_KINDS
from mrv.records.settings.ship import Source

# Where the plan has no source of a consumer's own kind.
_STAND_INS = {"main_engine": "gas_turbine", "auxiliary_engine": "fuel_cell"}


def all_sources(work: Workings) -> dict[str, Source]:
    """Fuel is never left out because the plan forgot its consumer."""
    sources = {source.id: source for source in work.ship.sources}
    role, users, tonnes = (array_of(work.figures, name) for name in ("role", "user", "tonnes"))
    burning = set(users[(role == "consumption") & (tonnes != 0)])
    for user, kind in CONSUMER_KINDS.items():
        if (user in burning or (user == "AE" and not sources and not burning)) and not sources_of_user(sources, user):
            name = user if user not in sources else f"{user} (log)"
            sources[name] = Source.model_validate({"id": name, "kind": kind})
            message = (
                f"The plan lists no {kind.replace('_', ' ')}. Its fuel is counted as {quoted(name)}; add the source."
            )
            stake_t = float(tonnes[(role == "consumption") & (users == user)].sum())
            work.findings.append(
                Finding(catalogue.SOURCE_NOT_IN_PLAN, "warning", message, subject=name, at_stake_t=stake_t)
            )
    return sources


def sources_of_user(sources: dict[str, Source], user: str) -> list[Source]:
    kind = CONSUMER_KINDS[user]
    own = [source for source in sources.values() if source.kind == kind]
    return own or [source for source in sources.values() if source.kind == _STAND_INS.get(kind)]


def consumption_by_source(work: Workings, sources: dict[str, Source]) -> pd.DataFrame:
    """The log's consumption as event, consumer, fuel, batch and tonnes. Sources of one kind share by power."""
    figures = {name: array_of(work.figures, name) for name in ("event", "role", "user", "fuel", "batch", "tonnes")}
    rows = np.flatnonzero((figures["role"] == "consumption") & (figures["fuel"] != ""))
    pair = groups(figures["user"][rows], figures["fuel"][rows])
    splits = [(rows[:0], np.zeros(0, object), np.zeros(0))]
    for first in np.sort(firsts(pair)):
        own = rows[pair == pair[first]]
        user, fuel = figures["user"][own[0]], figures["fuel"][own[0]]
        group = sources_of_user(sources, user)
        if work.fuels[fuel].form == "methane":
            group = [source for source in group if (source.source_class or "").startswith("lng_")] or group
            if len({source.source_class for source in group}) > 1:
                message = (
                    f"The log has one {fuel} figure for engines with different slip; it is shared by their power. "
                    "The law asks for a figure for each, so meter them separately."
                )
                work.findings.append(Finding(catalogue.SHARED_SLIP, "warning", message, subject=f"{user} {fuel}"))
        for source, share in zip(group, _by_power(group), strict=True):
            splits.append((own, filled(len(own), source.id), figures["tonnes"][own] * share))
    rows, consumer, tonnes = map(np.concatenate, zip(*splits, strict=True))
    order = np.argsort(rows, kind="stable")
    kept = {name: figures[name][rows[order]] for name in ("event", "fuel", "batch")}
    return frame(kept | {"consumer": consumer[order], "tonnes": tonnes[order]})


def _by_power(group: list[Source]) -> Array:
    powers = [source.power_kw for source in group]
    weights = np.array(powers if all(powers) else [1.0] * len(group), dtype=np.float64)
    return weights / weights.sum() if group else weights
