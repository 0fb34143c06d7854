"""Parts A to D of the company report, from its figures alone."""

from mrv.blocks import NOT_GIVEN, Block, Cell, Part, given
from mrv.regimes.common.trading_tables import decimals_of, gas_heads, time_of, warming_words
from mrv.regimes.eu_ets.figures import Figures
from mrv.regimes.eu_ets.steps import LAST_STEP, STEPS
from mrv.wording import Number

_METHOD = (
    "Each ship's emissions are taken through steps 1.1 to 1.7 of Regulation (EU) 2015/757, Annex II C, for the days on "
    "which the company answered for it. The ships' results are added for each step and gas, unrounded. "
    "The total in CO₂e is then rounded once to whole tonnes, a half upwards."
)


def company_parts(figures: Figures, verification: str = "Not yet verified") -> list[Part]:
    """`figures` are those of `company_figures`, and `verification` is the verifier's statement."""
    company = figures["company"]
    verifier = given(
        ("Name", company["verifier"]["name"]),
        ("Address", company["verifier"]["address"]),
        ("Accreditation number", company["verifier"]["accreditation_number"]),
        ("Accreditation body", company["verifier"]["accreditation_body"]),
        ("Materiality level (%)", Number(figures["materiality_pct"], 0)),
        ("Statement", verification),
    )
    method = given(("Method", _METHOD), ("Changes since the year before", company["method_changes"]))
    return [
        Part("A", "Company and ships", _identity(figures), starts_page=False),
        Part("B", "Verification", [Block("Verifier", verifier)], starts_page=False),
        Part("C", "Aggregated emissions", _results(figures)),
        Part("D", "Method of aggregation", [Block("Aggregation", method)], starts_page=False),
    ]


def _identity(figures: Figures) -> list[Block]:
    company, contact = figures["company"], figures["company"]["contact"]
    particulars = given(
        ("Name", company["name"]),
        ("Reporting year", str(figures["year"])),
        ("Nature", company["nature"]),
        ("IMO company number", company["imo_number"]),
        ("Country of registration", company["country"]),
        ("Address", company["address"]),
        ("Administering authority", company["authority"]),
    )
    labels = {"name": "Name", "title": "Title", "address": "Address", "phone": "Telephone", "email": "E-mail"}
    blocks = [
        Block("Company", particulars),
        Block("Contact", given(*((label, contact[key]) for key, label in labels.items()))),
        _ships("Ships", figures["ships"]),
    ]
    outside = figures["ships_not_covered"]
    return blocks + [_ships("Ships that the EU ETS does not cover", outside)] * bool(outside)


def _ships(title: str, ships: list[Figures]) -> Block:
    rows = [
        (
            ship["name"],
            str(ship["imo"]),
            ship["owner_imo_number"] or NOT_GIVEN,
            *(time_of(ship["period"][end]) for end in ("start", "end")),
        )
        for ship in ships
    ]
    return Block(title, rows, ("Ship", "IMO number", "Owner's IMO number", "From (UTC)", "Until (UTC)"))


def _results(figures: Figures) -> list[Block]:
    warming = figures["warming_potentials"]

    def gases(amounts: Figures) -> list[Cell]:
        return [Number(amounts[f"{gas}_t"], decimals_of(gas)) for gas in (*warming, "co2eq")]

    ships: list[tuple[Cell, ...]] = [
        (ship["name"], str(ship["imo"]), ship["verifier"] or NOT_GIVEN, *gases(ship)) for ship in figures["ships"]
    ]
    ships.append(("Total", None, None, *gases(figures["steps"][LAST_STEP])))
    steps = [(step, name, *gases(figures["steps"][step])) for step, name in STEPS.items()]
    total: list[tuple[str, Cell]] = [
        ("Total, unrounded (t CO₂e)", Number(figures["surrender_t"], 6)),
        ("Allowances to surrender", Number(figures["allowances"], 0)),
    ]
    heads = gas_heads(warming)
    return [
        Block("By ship, after step 1.7", ships, ("Ship", "IMO number", "Verifier", *heads), has_total=True),
        Block("All ships, after each step", steps, ("Step", "", *heads), warming_words(warming), has_total=True),
        Block("To surrender", total),
    ]
