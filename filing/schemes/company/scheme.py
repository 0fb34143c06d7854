"""What is particular to filing the company report. It adds up submitted reports, and never a draft."""

from collections.abc import Iterator
from typing import Any

from django.urls import reverse

from filing.common.case import Case
from filing.models import Revision
from filing.revisions.files import Freeze
from filing.revisions.sheet import Line, changed_lines, entry_sheet
from filing.schemes.company.members import Member, members_of
from filing.schemes.ship.checklist import BLOCKS, CAUTION, DONE, Item, counted, item, matters_item, period_item
from fleet.clock import naive
from mrv.blocks import Block, Cell, Part
from mrv.doubt.questions import Level, Standing
from mrv.errors import Fault, InputError
from mrv.evidence.company import Inputs, as_json, company_pack
from mrv.evidence.comparing import Difference, differences
from mrv.evidence.manifest import Submission
from mrv.law import current_law
from mrv.records.settings.ship import Contact, Verifier
from mrv.regimes.eu_ets.company import CompanyReportError, Filer
from mrv.regimes.eu_ets.company_parts import company_parts
from mrv.verification.materiality import Total
from mrv.wording import words
from reports.documents.printing import document_html
from reports.documents.sheets import book_bytes, new_book, write_part
from reports.documents.standings import ShipsInDoubt, with_standing
from reports.frozen import figures_of, standings_of
from reports.submitted import Stage

# What only this report says of the company, and whether it must.
DETAILS = {
    "nature": ("Nature of the company", True),
    "country": ("Country of registration", True),
    "authority": ("Administering authority", True),
    "contact_name": ("Contact's name", True),
    "contact_title": ("Contact's title", False),
    "contact_address": ("Contact's address", False),
    "contact_phone": ("Contact's telephone", False),
    "contact_email": ("Contact's e-mail", False),
    "verifier_name": ("Verifying body", True),
    "verifier_address": ("Its address", False),
    "verifier_accreditation_number": ("Its accreditation number", False),
    "verifier_accreditation_body": ("Its accreditation body", False),
    "method_changes": ("Changes to the method of aggregation since last year", False),
}
_PEOPLE: dict[str, Any] = {"contact": Contact, "verifier": Verifier}


def usual_details(case: Case) -> dict[str, str]:
    """Those of the company's last report, or else of a ship."""
    earlier = Revision.objects.filter(company=case.company, responsibility=None, year__lte=case.year)
    if last := earlier.order_by("year", "number").last():
        known = figures_of(last)["company"] | ({} if last.year == case.year else {"method_changes": ""})
    else:
        ships = [member.settings for member in members_of(case.company, case.year)]
        # A ship that was only just added may name nobody yet.
        known = {
            name: next((getattr(own, name).model_dump() for own in ships if getattr(own, name).name), {})
            for name in _PEOPLE
        }
        if company := next((own.company for own in ships if own.company.country), ships[0].company if ships else None):
            known |= {"nature": words(company.nature or ""), "country": company.country}
    known |= {f"{name}_{key}": value for name in _PEOPLE for key, value in known.get(name, {}).items()}
    return {key: known.get(key, "") for key in DETAILS}


def _inputs(case: Case, details: dict[str, str]) -> Inputs:
    members, company = members_of(case.company, case.year), case.company
    if awaited := [member.responsibility.known_ship.name for member in members if member.is_awaited]:
        raise InputError(
            Fault(name, "its emissions report is not submitted, so there is no total.") for name in awaited
        )
    plain: dict[str, Any] = {key: value for key, value in details.items() if key.partition("_")[0] not in _PEOPLE}
    plain |= {
        name: kind(**{key: details[f"{name}_{key}"] for key in kind.model_fields}) for name, kind in _PEOPLE.items()
    }
    filer = Filer(company.name, imo_number=company.imo_number, address=company.address, **plain)
    listed = [own for own in members if own.in_force or (own.has_records and not own.is_outside)]
    return Inputs(year=case.year, filer=filer, ships=[own.result() for own in listed])


def _figures(inputs: Inputs) -> dict[str, Any]:
    try:
        return inputs.figures(current_law())
    except CompanyReportError as error:
        raise InputError([Fault("The company report", str(error))]) from None


def checklist(case: Case) -> list[Item]:
    members, ships = members_of(case.company, case.year), []
    for member in members:
        ship = member.responsibility.known_ship
        filing = member.home
        if member.is_awaited:
            ships.append(Item(BLOCKS, f"The emissions report of {ship} is not submitted.", "Submit it", filing))
        elif member.in_force and member.is_covered and member.in_force.stage != Stage.VERIFIED:
            ships.append(Item(CAUTION, f"The emissions report of {ship} is not verified yet.", "Open it", filing))
        elif member.is_outside:
            text = f"{ship} has no voyage or stay in scope in {case.year}, and is left out."
            ships.append(Item(CAUTION, text, "Check its ports", ship.get_absolute_url()))
        elif _is_unrecorded(member):
            text = f"{ship} has no records in {case.year}, and is left out. Tell the verifier why."
            cure_text = "Add them, if you had the ship then"
            ships.append(Item(CAUTION, text, cure_text, ship.get_absolute_url(), needs_reason=True))
    doubts = []
    for member in members:
        if count := len(_ets_questions(member)):
            text = (
                f"The report of {member.responsibility.known_ship} was submitted with {counted(count, 'question')} "
                "open on the EU ETS. Tell the verifier why you submit the total as it is."
            )
            doubts.append(Item(CAUTION, text, "Open it", member.home, needs_reason=True))
    has_ship = any(member.is_covered and member.has_records for member in members)
    is_unnamed = not (case.company.imo_number and case.company.address)
    cure = ("Add them", reverse("company")) if case.user.is_admin else ("", "")
    return [
        period_item(case),
        item(not has_ship, "The EU ETS covers ships of the company.", "The EU ETS covers no ship with records."),
        *(ships or [Item(DONE, "Each ship's report is verified.")] * has_ship),
        *doubts,
        item(is_unnamed, "The company is identified.", "An administrator must give its IMO number and address.", *cure),
        item(
            not case.verifiers().exists(),
            "A verifier is engaged.",
            "No verifier is engaged.",
            "Engage one",
            f"{case.home}engage/",
        ),
        matters_item(case),
    ]


def _is_unrecorded(member: Member) -> bool:
    return member.is_covered and not (member.in_force or member.is_awaited or member.is_outside)


def _unrecorded_question(member: Member, year: int) -> dict[str, Any]:
    ship = member.responsibility.known_ship
    text = f"{ship} has no records in {year}, and is left out of the total."
    return {"key": f"no-records-{ship.imo}", "text": text, "regimes": ["eu_ets"]}


def _ets_questions(member: Member) -> list[dict[str, Any]]:
    if member.in_force is None or not member.is_covered:
        return []
    return [question for question in member.in_force.open_questions if "eu_ets" in question["regimes"]]


def open_questions(case: Case) -> list[dict[str, Any]]:
    """Those with which the ships' reports were submitted, and one for each covered ship that has no records."""
    members = members_of(case.company, case.year)
    submitted = [
        question | {"text": f"{member.responsibility.known_ship}: {question['text']}"}
        for member in members
        for question in _ets_questions(member)
    ]
    return submitted + [_unrecorded_question(member, case.year) for member in members if _is_unrecorded(member)]


def stamp(case: Case) -> object:
    return [(member.days, member.in_force) for member in members_of(case.company, case.year)]


def draft_figures(case: Case) -> dict[str, Any]:
    return _figures(_inputs(case, usual_details(case)))


def ship_standings(case: Case, figures: dict[str, Any]) -> dict[str, Standing | None]:
    """The EU ETS standing with which each ship's report was submitted, by the report's fingerprint."""
    added = [report["fingerprint"] for report in figures["reports"]]
    revisions = Revision.objects.filter(company=case.company, year=case.year, fingerprint__in=added)
    return {
        revision.fingerprint: standings_of(revision).get("eu_ets") for revision in revisions.defer("sheet", "changes")
    }


def total_standing(figures: dict[str, Any], standings: dict[str, Standing | None]) -> Standing | None:
    """None unless the total includes a ship that is not sound."""
    in_doubt = ShipsInDoubt.among(standings.values())
    if in_doubt.level is Level.SOUND:
        return None
    names = {ship["imo"]: ship["name"] for ship in figures["ships"]}
    reasons = {}
    for report in figures["reports"]:
        standing = standings[report["fingerprint"]]
        if standing and standing.level is not Level.SOUND:
            reasons[report["fingerprint"]] = f"{names[report['imo']]}: {standing.reason}"
    return Standing(in_doubt.level, " ".join([f"The total {in_doubt.words}.", *reasons.values()]))


def draft_sheet(case: Case) -> list[Line]:
    return entry_sheet(company_parts(draft_figures(case)))


def draft_changes(case: Case, previous: Revision) -> dict[str, Any]:
    return _changes(previous, draft_figures(case))


def draft_differences(case: Case, previous: Revision) -> list[Difference]:
    return differences(figures_of(previous), draft_figures(case), is_same_program=False)


def _changed_figures(before: dict[str, Any], after: dict[str, Any]) -> list[tuple[str, str, str]]:
    """Both sheets are made by this program, and call a ship the same, so that a new name is one change."""
    lists = ("ships", "ships_not_covered")
    old, new = ({ship["imo"]: ship["name"] for key in lists for ship in report[key]} for report in (before, after))
    labels = {imo: f"{name}, IMO {imo}" for imo, name in (old | new).items()}

    def sheet(figures: dict[str, Any]) -> list[Line]:
        ships = {key: [ship | {"name": labels[ship["imo"]]} for ship in figures[key]] for key in lists}
        return entry_sheet(company_parts(figures | ships))

    renamed = [(f"Ships · Name of IMO {imo}", old[imo], new[imo]) for imo in old if old[imo] != new.get(imo, old[imo])]
    return renamed + changed_lines(sheet(before), sheet(after))


def _changes(previous: Revision, figures: dict[str, Any]) -> dict[str, Any]:
    old, new = (
        {own["imo"]: f"revision {own['revision']}" for own in f["reports"]} for f in (figures_of(previous), figures)
    )
    ships = [
        (f"Report of IMO {imo}", old.get(imo, ""), new.get(imo, ""))
        for imo in old | new
        if old.get(imo) != new.get(imo)
    ]
    lines = _changed_figures(figures_of(previous), figures)
    return {"figures": lines, "regimes": [], "voyages": [], "record_count": 0, "records": [], "settings": ships}


def freeze(case: Case, issue: dict[str, Any], **given: str) -> Freeze:
    details = usual_details(case) | {key: value.strip() for key, value in given.items()}
    if lacking := [name for key, (name, is_needed) in DETAILS.items() if is_needed and not details[key]]:
        raise InputError(Fault(name, "this must be in the report.") for name in lacking)
    inputs = _inputs(case, details)
    figures, packed = _figures(inputs), company_pack(inputs, current_law(), Submission(**issue))
    frozen: list[tuple[str, Cell]] = [
        ("Revision", str(issue["revision"])),
        ("Submitted (UTC)", naive(issue["submitted"])),
    ]
    reports = [(str(own["imo"]), str(own["revision"]), own["fingerprint"]) for own in figures["reports"]]
    evidence = [
        Block("Evidence pack", [*frozen, ("Fingerprint", packed.fingerprint)]),
        Block("The ships' reports", reports, ("IMO number", "Revision", "Fingerprint of its pack")),
    ]
    parts = company_parts(figures, "In the verifier's report on this revision")
    standing = total_standing(figures, ship_standings(case, figures))
    parts = [with_standing(part, standing) if part.letter == "C" else part for part in parts]
    parts.append(Part("", "Evidence", evidence, starts_page=False))
    book = new_book(case.title)
    for part in parts:
        write_part(book, part, f"{case.company}, {case.year}", is_text=part.letter != "C")
    html = document_html(
        parts,
        title=case.title,
        subject=case.company.name,
        details="Aggregated emissions data at company level",
        law="Regulation (EU) 2015/757, Article 11a",
        footer=f"Evidence pack {packed.fingerprint}",
    )
    return Freeze(
        packed,
        {"report.json": as_json(figures), "report.xlsx": book_bytes(book), "report.pdf": html.encode()},
        [Total("surrender_t", "Emissions after step 1.7", "t CO₂e", figures["surrender_t"])],
        figures["materiality_pct"],
        entry_sheet(company_parts(figures)),
        _changes(case.latest, figures) if case.latest else None,
    )


def unverified_ships(revision: Revision) -> Iterator[str]:
    """The sums must be those of verified reports (Regulation (EU) 2023/2917, Article 29)."""
    added = {own["fingerprint"] for own in figures_of(revision)["reports"]}
    for member in members_of(revision.company, revision.year):
        ship, standing = member.responsibility.known_ship, member.in_force
        if member.is_awaited or (standing and member.is_covered and standing.stage != Stage.VERIFIED):
            yield f"The emissions report of {ship} is not verified."
        elif standing and member.is_covered and standing.fingerprint not in added:
            yield f"The verified report of {ship} is not the one that this revision adds up. Return the report."
