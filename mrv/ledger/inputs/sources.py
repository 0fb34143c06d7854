"""The ship's emission sources, and which of them each of the log's consumers stands for."""

from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array, Indices, Texts
from mrv.errors import quoted
from mrv.findings import Finding, catalogue
from mrv.grouping import rows_of_groups
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.records.log.columns import CONSUMER_KINDS
from mrv.records.settings.ship import Source
from mrv.tables import Table

# Where the plan has no source of a consumer's own kind, a source of this kind takes its fuel.
_SUBSTITUTE_KINDS = {"main_engine": "gas_turbine", "auxiliary_engine": "fuel_cell"}


@dataclass(frozen=True, eq=False)
class Consumption(Table):
    """Each row is one source's share of one of the log's consumption figures."""

    event: Indices
    consumer: Texts  # the source's id
    fuel: Texts
    batch: Texts
    tonnes: Array


def all_sources(inputs: LedgerInputs) -> dict[str, Source]:
    """Return the plan's sources, and one for each consumer that the plan forgot, so that no fuel is left out."""
    sources = {source.id: source for source in inputs.ship.sources}
    figures = inputs.figures
    users = set(figures.user[figures.is_consumption & (figures.tonnes != 0)].tolist())
    if not users and not sources:
        users = {"AE"}
    for user, kind in CONSUMER_KINDS.items():
        if user not in users or sources_of_user(sources, user):
            continue
        name = f"{user} (log)" if user in sources else user
        sources[name] = Source.model_validate({"id": name, "kind": kind})
        message = f"The plan lists no {kind.replace('_', ' ')}. Its fuel is counted as {quoted(name)}. Add the source."
        stake_t = float(figures.tonnes[figures.is_consumption & (figures.user == user)].sum())
        finding = Finding(catalogue.SOURCE_NOT_IN_PLAN, "warning", message, subject=name, at_stake_t=stake_t)
        inputs.findings.append(finding)
    return sources


def sources_of_user(sources: dict[str, Source], user: str) -> list[Source]:
    """Return the sources that one of the log's consumers, such as "ME", stands for."""
    kind = CONSUMER_KINDS[user]
    of_same_kind = [source for source in sources.values() if source.kind == kind]
    return of_same_kind or [source for source in sources.values() if source.kind == _SUBSTITUTE_KINDS.get(kind)]


def consumption_by_source(inputs: LedgerInputs, sources: dict[str, Source]) -> Consumption:
    """Give each consumption figure of the log to its sources. Several of one kind share it by their power."""
    figures = inputs.figures.take(inputs.figures.is_consumption & (inputs.figures.fuel != ""))
    figure_rows, consumers, amounts_t = [np.zeros(0, np.intp)], [np.zeros(0, object)], [np.zeros(0)]
    for rows in sorted(rows_of_groups(figures.user, figures.fuel), key=lambda rows: rows[0]):
        burners = _burners(inputs, sources, figures.user[rows[0]], figures.fuel[rows[0]])
        for source, share in zip(burners, _shares_by_power(burners), strict=True):
            figure_rows.append(rows)
            consumers.append(np.array([source.id], object).repeat(len(rows)))
            amounts_t.append(figures.tonnes[rows] * share)
    rows = np.concatenate(figure_rows)
    consumption = Consumption(
        event=figures.event[rows],
        consumer=np.concatenate(consumers),
        fuel=figures.fuel[rows],
        batch=figures.batch[rows],
        tonnes=np.concatenate(amounts_t),
    )
    return consumption.take(np.argsort(rows, kind="stable"))


def _burners(inputs: LedgerInputs, sources: dict[str, Source], user: str, fuel: str) -> list[Source]:
    """Return the consumer's sources that burn this fuel. Methane goes to the gas engines, if there are any."""
    burners = sources_of_user(sources, user)
    if inputs.fuels[fuel].form != "methane":
        return burners
    gas_engines = [source for source in burners if (source.source_class or "").startswith("lng_")]
    burners = gas_engines or burners
    if len({source.source_class for source in burners}) > 1:
        message = (
            f"The log has one {fuel} figure for engines with different slip, and it is shared by their power. "
            "The law asks for a figure for each, so meter them separately."
        )
        inputs.findings.append(Finding(catalogue.SHARED_SLIP, "warning", message, subject=f"{user} {fuel}"))
    return burners


def _shares_by_power(sources: list[Source]) -> list[float]:
    """Return each source's share of the power. The shares are equal if the power of any source is not known."""
    weights = [source.power_kw or 0.0 for source in sources]
    if not all(weights):
        weights = [1.0] * len(sources)
    return [weight / sum(weights) for weight in weights]
