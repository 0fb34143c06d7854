"""The emissions report's parts, as tables that the PDF and the workbook both show."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from mrv.blocks import NOT_GIVEN, Block, Cell, Part, given
from mrv.doubt.questions import Standing
from mrv.records.settings.ship import Company
from mrv.records.settings.versions import STATUS_NAMES
from mrv.regimes.calculation import MRV
from mrv.regimes.eu_mrv.breakdown import Selection
from mrv.report import Report
from mrv.wording import METHODS, Number, words
from reports.documents.emissions.regime_parts import lettered_parts, other_parts
from reports.documents.standings import Standings, with_standing
from reports.documents.wording import (
    GAS_NAMES,
    NOT_APPLICABLE,
    WORK_UNITS,
    Figure,
    category_names,
    gas_decimals,
    period_words,
)

NOT_REPORTED = "not reported"


@dataclass(frozen=True)
class Issue:
    """What a report with an evidence pack says of itself."""

    fingerprint: str
    revision: int | None = None  # these two once it is submitted
    submitted: datetime | None = None


def report_parts(report: Report, issue: Issue | None = None, standings: Standings | None = None) -> list[Part]:
    """Those with a letter are the emissions report. The other regimes follow. A document gives the `standings`."""
    standings = standings or {}
    return [
        *mrv_parts(report, issue, standings.get(MRV)),
        *lettered_parts(report, standings),
        *other_parts(report, standings),
    ]


def mrv_parts(report: Report, issue: Issue | None = None, standing: Standing | None = None) -> list[Part]:
    parts = [
        Part("A", "Ship and company", _identity(report)),
        Part("B", "Verification", _verification(report, issue), starts_page=False),
    ]
    if report.mrv:
        parts += [
            with_standing(Part("C", "Monitoring method", _methods(report.mrv)), standing),
            with_standing(Part("D", "Results", _results(report, report.mrv)), standing),
        ]
    return parts


def _number(value: float | None, decimals: int, otherwise: str) -> Cell:
    return otherwise if value is None else Number(value, decimals)


def _time(stamp: str) -> datetime:
    return datetime.fromisoformat(stamp).replace(tzinfo=None)


def _figure(value: float | None, decimals: int, quantity: str, otherwise: str = NOT_REPORTED, **which: str) -> Cell:
    return otherwise if value is None else Figure(value, decimals, Selection(quantity, **which))


def _identity(report: Report) -> list[Block]:
    ship, contact = report.ship, report.ship.contact
    rows = given(
        ("Name", ship.name),
        ("IMO number", str(ship.imo)),
        ("Period covered", period_words(report.period)),
        ("Port of registry", ship.port_of_registry),
        ("Home port", ship.home_port),
        ("Flag", ship.flag),
        ("Ship type", words(ship.type)),
        ("Gross tonnage", Number(ship.gross_tonnage, 0)),
        ("Deadweight (t)", _number(ship.deadweight_t, 0, NOT_GIVEN)),
        ("Ice class", ship.ice_class),
    )
    note = ""
    if report.mrv:
        efficiency = report.mrv["technical_efficiency"]
        unit = "GT" if ship.type == "cruise_ship" else "t"
        name = "Technical efficiency" + (f", {efficiency['kind']} (g CO₂/{unit}·nm)" if efficiency["value"] else "")
        rows.append((name, _number(efficiency["value"], 2, NOT_APPLICABLE)))
        note = f"Technical efficiency: {efficiency['basis']}."
        note += (
            " It is an estimate: the equation was not checked against the resolution's text." * efficiency["estimate"]
        )
    person = given(
        ("Name", contact.name),
        ("Title", contact.title),
        ("Address", contact.address),
        ("Telephone", contact.phone),
        ("E-mail", contact.email),
    )
    return [
        Block("Ship", rows, note=note),
        _company("Owner", ship.owner),
        _company("Company", ship.company),
        Block("Contact", person),
    ]


def _company(title: str, company: Company) -> Block:
    rows = given(
        ("Name", company.name),
        ("IMO company number", company.imo_number),
        ("Address", company.address),
        ("Principal place of business", company.place_of_business),
    )
    return Block(title, rows)


def _verification(report: Report, issue: Issue | None) -> list[Block]:
    verifier = report.ship.verifier
    rows = given(
        ("Name", verifier.name),
        ("Address", verifier.address),
        ("Accreditation number", verifier.accreditation_number),
        ("Accreditation body", verifier.accreditation_body),
        ("Statement", "In the verifier's report on this revision" if issue and issue.revision else "Not yet verified"),
    )
    if issue is None:
        return [Block("Verifier", rows)]
    frozen = [("Revision", str(issue.revision)), ("Submitted (UTC)", issue.submitted)] * bool(issue.revision)
    frozen.append(("Fingerprint", issue.fingerprint))
    note = "mrv verify prints this fingerprint for the pack with the records behind these figures, and for no other."
    return [Block("Verifier", rows), Block("Evidence pack", frozen, note=note, is_filed=False)]


def _methods(figures: dict[str, Any]) -> list[Block]:
    methods, estimates = figures["methods"], figures["estimates"]
    planned = [
        (
            row["source"],
            words(row["kind"]),
            METHODS["CTMS" if row["custody_transfer"] else row["method"]],
            ", ".join(row["fuels"]) or "none",
            ", ".join(row["density_sources"]) or ("given as mass" if row["fuels"] else "none"),
            _number(row["uncertainty_pct"], 1, NOT_GIVEN),
        )
        for row in methods
    ]
    bases = "; ".join(dict.fromkeys(f"method {row['method']}: {row['uncertainty_basis']}" for row in methods))
    found_t: dict[str, float] = {}
    for row in methods:
        for method, tonnes in row["fuel_by_method_t"].items():
            found_t[method] = found_t.get(method, 0.0) + tonnes
    found = [
        (METHODS[method][0].upper() + METHODS[method][1:], _figure(tonnes, 2, "fuel_t", method=method))
        for method, tonnes in sorted(found_t.items())
    ]
    gaps = [
        (
            "Voyages with a gap in fuel, distance or cargo",
            _figure(estimates["voyages_with_gaps"], 0, "co2_t", part="voyages_with_gaps"),
        ),
        (
            "CO₂ of those voyages (t)",
            _figure(estimates["co2_of_voyages_with_gaps_t"], 2, "co2_t", part="voyages_with_gaps"),
        ),
        ("Port stays with a gap", _figure(estimates["stays_with_gaps"], 0, "co2_t", part="stays_with_gaps")),
        ("Ledger rows marked as estimates", _figure(estimates["entries"], 0, "fuel_t", part="estimate")),
        ("Fuel in those rows (t)", _figure(estimates["fuel_t"], 2, "fuel_t", part="estimate")),
        ("CO₂ in those rows (t)", _figure(estimates["co2_t"], 2, "co2_t", part="estimate")),
    ]
    exemption = figures["per_voyage_exemption"]
    questions = {"claimed": "Claimed in the plan", "eligible": "Conditions met", "applied": "Totals from the schedule"}
    answers = [(name, "yes" if exemption[key] else "no") for key, name in questions.items()]
    versions: list[tuple[Cell, ...]] = [
        (str(row["version"]), *(_time(row[end]) for end in ("from", "until")), STATUS_NAMES[row["status"]])
        for row in figures["plan_versions"]
    ]
    return [
        *[Block("Monitoring plan", versions, ("Version", "From (UTC)", "Until (UTC)", "Status"))] * bool(versions),
        Block(
            "Method and uncertainty by emission source",
            planned,
            ("Source", "Kind", "Method", "Fuels", "Density from", "Uncertainty (± %)"),
            f"Uncertainty of {bases}.",
        ),
        Block(
            "How the fuel in scope was found",
            [*found, ("Total", _figure(figures["fuel_by_category_t"]["total"], 2, "fuel_t"))],
            ("Found by", "Fuel (t)"),
            has_total=True,
            is_filed=False,
        ),
        Block(
            "Data gaps",
            gaps,
            note="An estimate comes from the back-up method, or errs towards more emissions.",
            is_filed=False,
        ),
        Block(
            "Exemption from monitoring each voyage, Article 9(2)", answers, note=f"In this year: {exemption['reason']}."
        ),
    ]


def _results(report: Report, figures: dict[str, Any]) -> list[Block]:
    gases = [gas for gas in GAS_NAMES if gas != "fuel_t" and figures[gas]]
    heads = [f"{GAS_NAMES[name]} (t)" for name in ("fuel_t", *gases)]

    def amounts(source: dict[str, Any], prefix: str = "", **which: str) -> list[Cell]:
        return [_figure(source[prefix + name], gas_decimals(name), name, **which) for name in ("fuel_t", *gases)]

    by_category = [
        (
            name,
            *amounts(
                {"fuel_t": figures["fuel_by_category_t"][key], **{gas: figures[gas][key] for gas in gases}},
                part=key * (key != "total"),
            ),
        )
        for key, name in {**category_names(report), "total": "Total"}.items()
    ]
    potentials = figures["warming_potentials"]
    warming = f"CO₂e = CO₂ + {potentials['ch4']} × CH₄ + {potentials['n2o']} × N₂O." if "ch4" in potentials else ""
    shares = [("Laden voyages (voluntary)", *amounts(figures["laden"], part="laden"))]
    if ropax := figures["ropax"]:
        sides = [
            (f"{side.capitalize()}, split by {ropax['method']}", *amounts(ropax, f"{side}_", side=side))
            for side in ("passengers", "freight")
        ]
        shares = sides + shares
    return [
        _fuels(figures),
        Block("Fuel and emissions", by_category, ("", *heads), warming, has_total=True),
        Block("Parts of the total", shares, ("", *heads)),
        Block("Distance, time and transport work", _activity(figures)),
        _indicators(figures),
    ]


def _fuels(figures: dict[str, Any]) -> Block:
    gases = list(figures["warming_potentials"])
    slips = "ch4" in gases
    rows = [
        (
            fuel["name"] + " (gases measured)" * fuel["measured"],
            ", ".join(fuel["consumers"]),
            _figure(fuel["tonnes"], 2, "fuel_t", fuel_line=str(line)),
            *(
                _figure(fuel[f"{gas}_factor"], 3 if gas == "co2" else 5, f"{gas}_t", fuel_line=str(line))
                for gas in gases
            ),
            *([_figure(fuel["slip_pct"], 2, "ch4_t", fuel_line=str(line))] if slips else []),
            _figure(fuel["co2_t"], 2, "co2_t", fuel_line=str(line)),
        )
        for line, fuel in enumerate(figures["fuels"], start=1)
    ]
    blanks = [None] * (len(gases) + slips)
    total = (
        "Total",
        None,
        _figure(figures["fuel_by_category_t"]["total"], 2, "fuel_t"),
        *blanks,
        _figure(figures["co2_t"]["total"], 2, "co2_t"),
    )
    factors = [f"{GAS_NAMES[f'{gas}_t']} factor (t/t)" for gas in gases] + ["Slip (%)"] * slips
    by_source: dict[str, dict[str, None]] = {}
    for fuel in figures["fuels"]:
        by_source.setdefault(fuel["factor_source"], {})[fuel["fuel"]] = None
    note = " ".join(f"Factors for {', '.join(codes)}: {source}." for source, codes in by_source.items())
    return Block(
        "Fuels and emission factors", [*rows, total], ("Fuel", "Sources", "Fuel (t)", *factors, "CO₂ (t)"), note, True
    )


def _activity(figures: dict[str, Any]) -> list[tuple[str, Cell]]:
    work = figures["transport_work"]
    voluntary = {
        "Distance on laden voyages (nm)": _figure(figures["laden"]["distance_nm"], 1, "distance_nm", part="laden"),
        "Distance in ice (nm)": _figure(figures["distance_in_ice_nm"], 1, "ice_nm"),
        "Time at sea in ice (h)": _figure(figures["time_in_ice_h"], 1, "ice_h"),
        "Fuel for cargo heating (t)": _figure(figures["cargo_heating_fuel_t"], 2, "cargo_heating_t"),
        "Fuel for dynamic positioning (t)": _figure(figures["dynamic_positioning_fuel_t"], 2, "dynamic_positioning_t"),
        "Average density of cargo (t/m³)": _figure(figures["average_cargo_density_t_m3"], 3, "work_mass", part="laden"),
    }
    return [
        ("Distance travelled (nm)", _figure(figures["distance_nm"], 1, "distance_nm")),
        ("Time at sea (h)", _figure(figures["time_at_sea_h"], 1, "sea_h")),
        *((f"Transport work ({WORK_UNITS[name]})", _figure(work[name], 0, f"work_{name}")) for name in work),
        *((f"{name}, voluntary", cell) for name, cell in voluntary.items()),
    ]


def _indicators(figures: dict[str, Any]) -> Block:
    names = [name for name in ("fuel_t", "co2_t", "co2eq_t") if name == "fuel_t" or figures[name]]
    rows = []
    for prefix, part in (("Per", ""), ("Laden voyages, per", "laden")):
        indicators = (figures["laden"] if part else figures)["indicators"]
        ratios = [
            ("distance (kg/nm)", indicators["per_nm"], 2, "distance_nm"),
            *(
                (f"transport work (g/{WORK_UNITS[name]})", each, 2, f"work_{name}")
                for name, each in indicators["per_transport_work"].items()
            ),
            ("time at sea (t/h)", indicators["per_hour_at_sea"], 3, "sea_h"),
        ]
        for title, values, decimals, per in ratios:
            is_split = figures["ropax"] and per.startswith("work_")
            side = ("passengers" if per == "work_passengers" else "freight") if is_split else ""
            cells = (
                _figure(value, decimals, name, NOT_APPLICABLE, part=part, side=side, per=per)
                for name, value in zip(names, values.values(), strict=True)
            )
            rows.append((f"{prefix} {title}", *cells))
    note = (
        "Ratios of the period's totals, with fuel in port included. "
        "Those for laden voyages and time at sea are voluntary."
    )
    return Block("Energy efficiency", rows, ("", *(GAS_NAMES[name] for name in names)), note)
