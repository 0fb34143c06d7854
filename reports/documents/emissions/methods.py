"""Part C of the emissions report: the monitoring methods, and the gaps in the data."""

from collections import defaultdict

from mrv.blocks import NOT_GIVEN, Block, Cell
from mrv.records.settings.versions import STATUS_NAMES
from mrv.regimes.common.sections import time_of
from mrv.regimes.eu_mrv.section import Estimates, ExemptionJson, MonitoringMethod, MrvSection, PlanVersionJson
from mrv.wording import METHODS, words
from reports.documents.wording import figure_cell, number_cell


def method_blocks(section: MrvSection) -> list[Block]:
    blocks = []
    if section["plan_versions"]:
        blocks.append(_plan_versions(section["plan_versions"]))
    return [
        *blocks,
        _methods_by_source(section["methods"]),
        _fuel_by_method(section),
        _data_gaps(section["estimates"]),
        _exemption(section["per_voyage_exemption"]),
    ]


def _plan_versions(versions: list[PlanVersionJson]) -> Block:
    rows: list[tuple[Cell, ...]] = []
    for version in versions:
        status = STATUS_NAMES[version["status"]]
        rows.append((str(version["version"]), time_of(version["from"]), time_of(version["until"]), status))
    return Block("Monitoring plan", rows, ("Version", "From (UTC)", "Until (UTC)", "Status"))


def _methods_by_source(methods: list[MonitoringMethod]) -> Block:
    rows = []
    for source in methods:
        method = "CTMS" if source["custody_transfer"] else source["method"]
        fuels = ", ".join(source["fuels"]) or "none"
        uncertainty = number_cell(source["uncertainty_pct"], 1, NOT_GIVEN)
        rows.append(
            (source["source"], words(source["kind"]), METHODS[method], fuels, _density_words(source), uncertainty)
        )
    bases = dict.fromkeys(f"method {source['method']}: {source['uncertainty_basis']}" for source in methods)
    heads = ("Source", "Kind", "Method", "Fuels", "Density from", "Uncertainty (± %)")
    return Block("Method and uncertainty by emission source", rows, heads, f"Uncertainty of {'; '.join(bases)}.")


def _density_words(source: MonitoringMethod) -> str:
    if source["density_sources"]:
        return ", ".join(source["density_sources"])
    if source["fuels"]:
        return "given as mass"
    return "none"


def _fuel_by_method(section: MrvSection) -> Block:
    fuel_t: defaultdict[str, float] = defaultdict(float)
    for source in section["methods"]:
        for method, tonnes in source["fuel_by_method_t"].items():
            fuel_t[method] += tonnes
    rows = []
    for method, tonnes in sorted(fuel_t.items()):
        name = METHODS[method][0].upper() + METHODS[method][1:]
        rows.append((name, figure_cell(tonnes, 2, "fuel_t", method=method)))
    rows.append(("Total", figure_cell(section["fuel_by_category_t"]["total"], 2, "fuel_t")))
    return Block("Fuel in scope, by method", rows, ("Method", "Fuel (t)"), has_total=True, is_filed=False)


def _data_gaps(estimates: Estimates) -> Block:
    cells = {
        "Voyages with a gap in fuel, distance or cargo": figure_cell(
            estimates["voyages_with_gaps"], 0, "co2_t", part="voyages_with_gaps"
        ),
        "CO₂ of those voyages (t)": figure_cell(
            estimates["co2_of_voyages_with_gaps_t"], 2, "co2_t", part="voyages_with_gaps"
        ),
        "Port stays with a gap": figure_cell(estimates["stays_with_gaps"], 0, "co2_t", part="stays_with_gaps"),
        "Ledger entries that are estimates": figure_cell(estimates["entries"], 0, "fuel_t", part="estimate"),
        "Fuel in those entries (t)": figure_cell(estimates["fuel_t"], 2, "fuel_t", part="estimate"),
        "CO₂ in those entries (t)": figure_cell(estimates["co2_t"], 2, "co2_t", part="estimate"),
    }
    note = "An estimate comes from the back-up method, or is made high on purpose."
    return Block("Data gaps", list(cells.items()), note=note, is_filed=False)


def _exemption(exemption: ExemptionJson) -> Block:
    answers = {
        "Claimed in the plan": exemption["claimed"],
        "Conditions met": exemption["eligible"],
        "Totals from the schedule": exemption["applied"],
    }
    rows = [(question, "yes" if is_so else "no") for question, is_so in answers.items()]
    note = f"In this year: {exemption['reason']}."
    return Block("Exemption from monitoring each voyage, Article 9(2)", rows, note=note)
