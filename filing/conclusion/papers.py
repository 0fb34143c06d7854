"""The verification report (Regulation (EU) 2023/2917, Article 22) and the document of compliance (Article 17)."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from filing.common.case import Case
from filing.common.independence import is_same_name
from filing.findings.services import bears_on, material_matters, materiality, matters_of, size_words
from filing.models import Issuance, Revision, Tick, VerifierFinding, Visit
from filing.sample.differences import differing_voyages
from filing.sample.services import sample_of
from fleet.models import User
from mrv.blocks import Block, Cell, Part, or_not_given
from mrv.evidence.manifest import SHIP
from mrv.records.settings.ship import Company, Ship, Verifier
from mrv.records.settings.versions import STATUS_NAMES
from mrv.records.setups.version_files import read_index
from mrv.wording import Number, words
from reports.documents.printing import document_html
from reports.documents.wording import period_words
from reports.frozen import figures_of, is_replayable, pack_of, ship_of

_CRITERIA = "Regulation (EU) 2015/757; Delegated Regulation (EU) 2023/2917; Implementing Regulation (EU) 2023/2449"
_NOTE = "It follows the regulation's list of contents; the official form was not available to compare with."
_STATEMENTS = {
    True: "Verified as satisfactory. With reasonable assurance, the report is free from material misstatements.",
    False: "Verified as unsatisfactory. The report cannot be confirmed as free from material misstatements.",
}


def parties_of(revision: Revision) -> list[str]:
    """The names of those who cannot verify it."""
    if revision.responsibility is None:
        return []
    ship = ship_of(revision)
    return [ship.company.name, ship.owner.name]


def _day(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _party(title: str, party: Company) -> Block:
    rows = or_not_given(
        ("Name", party.name),
        ("IMO company number", party.imo_number),
        ("Address", party.address),
        ("Principal place of business", party.place_of_business),
    )
    return Block(title, rows)


def _ship(ship: Ship) -> Block:
    rows = or_not_given(
        ("Name", ship.name),
        ("IMO number", str(ship.imo)),
        ("Port of registry or home port", ship.port_of_registry or ship.home_port),
        ("Flag", ship.flag),
        ("Ship type", words(ship.type)),
        ("Gross tonnage", Number(ship.gross_tonnage, 0)),
    )
    return Block("Ship", rows)


def _verifier(issuance: Issuance) -> Block:
    body = issuance.opinion.body  # PostgreSQL does not keep its order
    return Block(
        "Verifier", or_not_given(*((words(name), body[name]) for name in Verifier.model_fields if name in body))
    )


def _report_rows(revision: Revision) -> list[tuple[str, Cell]]:
    return [
        ("Reporting period", period_words(revision.period)),
        ("Report", f"Revision {revision.number}, submitted on {_day(revision.at)}"),
        ("Fingerprint of its evidence pack", revision.fingerprint),
    ]


def _html(issuance: Issuance, title: str, parts: Sequence[Part], statement: str, ship: Ship | None) -> str:
    revision = issuance.revision
    return document_html(
        parts,
        "documents/certificate.html",
        title=f"{title} {revision.year}",
        subject=ship.name if ship else revision.company.name,
        imo=str(ship.imo) if ship else "",
        details=f"IMO {ship.imo} · {words(ship.type)}" if ship else "Aggregated emissions data at company level",
        law="Regulation (EU) 2015/757",
        footer=f"Evidence pack {revision.fingerprint}",
        statement=statement,
        closing_note=_NOTE,
        issued=f"Issued on {_day(issuance.at)} by {issuance.author}, for {issuance.opinion.body['name']}",
    )


def compliance_html(issuance: Issuance) -> str:
    assert issuance.valid_until
    ship, revision = ship_of(issuance.revision), issuance.revision
    dates = [("Date of issue", _day(issuance.at)), ("Valid until", _day(issuance.valid_until))]
    blocks = [
        Block("Validity", [*dates, *_report_rows(revision)]),
        _ship(ship),
        _party("Owner", ship.owner),
        _party("Company", ship.company),
        _verifier(issuance),
    ]
    statement = (
        f"The emissions report of this ship for {revision.year} has been verified as satisfactory against the "
        "requirements of Regulation (EU) 2015/757."
    )
    return _html(issuance, "Document of compliance", [Part("", "", blocks)], statement, ship)


def verification_html(case: Case, issuance: Issuance, visit: Visit | None, auditors: Iterable[User]) -> str:
    opinion, revision = issuance.opinion, issuance.revision
    ship, figures = ship_of(revision) if case.responsibility else None, figures_of(revision)
    company = ship.company if ship else Company.model_validate(case.company, from_attributes=True)
    scope = [
        ("Subject", case.title),
        *_report_rows(revision),
        ("Aim", "To conclude, with reasonable assurance, whether the report is free from material misstatements"),
        ("Criteria", _CRITERIA),
        ("Materiality level", f"{revision.materiality_pct:g} % of each reported total"),
    ]
    if ship and not is_same_name(ship.verifier.name, opinion.body["name"]):
        scope.append(("The report names another verifier", ship.verifier.name or "none"))
    if ets := figures.get("eu_ets") if ship else figures:
        scope.append(("Emissions under the EU ETS", f"{Number(ets['surrender_t'])} t CO₂e, after every step"))
    people = or_not_given(
        ("Lead auditor", opinion.author),
        ("Independent reviewer", f"{opinion.review.author}, on {_day(opinion.review.at)}"),
        (
            "Other auditors and experts",
            ", ".join(filter(None, [*(str(a) for a in auditors if a != opinion.by), opinion.team])) or "none",
        ),
    )
    work = [Block("Procedures", [("Work done", opinion.work_done), *_visit(visit), *(_sample(case) if ship else ())])]
    if ship:
        work += [_plans(revision, figures["mrv"]), _gaps(figures["mrv"])]
    subject = [Block("Scope", scope), *([_ship(ship)] if ship else []), _party("Company", company), _verifier(issuance)]
    parts = [
        Part("", "1. What was verified", subject, starts_page=False),
        Part("", "2. The work", work, starts_page=False),
        Part("", "3. Totals and findings", [_materiality(case), *_matters(case)], starts_page=False),
        Part("", "4. Opinion", [Block("", [("Grounds", opinion.reason), *people])], starts_page=False),
    ]
    return _html(issuance, "Verification report", parts, _STATEMENTS[opinion.is_satisfactory], ship)


def _visit(visit: Visit | None) -> Iterator[tuple[str, Cell]]:
    assert visit
    when = [
        visit.get_kind_display(),
        _day(visit.day) if visit.day else "",
        visit.place,
        "force majeure" * visit.is_force_majeure,
    ]
    yield "Site visit", f"{', '.join(filter(None, when))}. {visit.reason}"


def _sample(case: Case) -> Iterator[tuple[str, Cell]]:
    if is_replayable(case.latest):
        drawn = sample_of(case).drawn
        ticks = [own.tick for own in drawn if own.tick]
        differing = sum(not tick.is_agreed for tick in ticks)
        yield "Voyages traced to their records", f"{len(ticks)} of {len(drawn)}; with a difference: {differing}"
    else:
        # An upgrade during the verification must not keep the papers from being issued.
        ticked = set(Tick.objects.filter(**case.where).values_list("voyage", flat=True))
        yield "Voyages traced to their records", f"{len(ticked)}, in this revision or an earlier one"
    for voyage in differing_voyages(case):
        later = " The voyage has changed since." if voyage.has_changed else ""
        yield f"Difference on the voyage {voyage.name}", voyage.tick.reason + later


def _plans(revision: Revision, figures: dict[str, Any]) -> Block:
    entries = {entry.number: entry for entry in read_index(pack_of(revision).below(SHIP))}
    assert revision.responsibility
    on_file = [own.number for own in revision.responsibility.ship.plan_versions.all() if own.is_accepted_on_file_only]
    rows = []
    for own in figures["plan_versions"]:
        entry = entries[own["version"]]
        last = entry.steps[-1]
        status = f"{STATUS_NAMES[entry.status]}, {_day(last.day)}" + f" ({last.by})" * bool(last.by)
        status += ", as an imported file says" * (entry.number in on_file)
        rows.append((str(entry.number), entry.start, status, entry.changes))
    heads = ("Version", "In force from (UTC)", "Status at submission", "Changes")
    return Block("Monitoring plans", rows, heads, "" if rows else "No version of the plan was on record.")


def _gaps(figures: dict[str, Any]) -> Block:
    estimates = figures["estimates"]
    rows = [
        ("Voyages with a data gap", Number(estimates["voyages_with_gaps"], 0)),
        ("CO₂ of those voyages (t)", Number(estimates["co2_of_voyages_with_gaps_t"])),
        ("CO₂ from estimated fuel (t)", Number(estimates["co2_t"])),
    ]
    return Block("Data gaps", rows)


def _materiality(case: Case) -> Block:
    rows = [
        (
            f"{own.total.name} ({own.total.unit})",
            *(Number(value) for value in (own.total.reported, own.level, own.net, own.gross)),
            "yes" if own.is_material else "no",
        )
        for own in materiality(case)
    ]
    note = "Uncorrected misstatements are what was reported less what is right."
    return Block("Materiality", rows, ("Total", "Reported", "Level", "Uncorrected, net", "Gross", "Material"), note)


def _matters(case: Case) -> Iterator[Block]:
    material = material_matters(case)
    matters = list(matters_of(case).exclude(state=VerifierFinding.State.WITHDRAWN).prefetch_related("posts"))

    def row(matter: VerifierFinding) -> tuple[Cell, ...]:
        first, *later = matter.posts.all()
        decided = [post for post in later if any(name == "state" for name, *_ in post.changes)]
        closing = f"\nResolved: {decided[-1].reason}" if matter.state == VerifierFinding.State.RESOLVED else ""
        text = "\n".join(filter(None, (f"{matter.title}. {first.reason}", size_words(matter)))) + closing
        weight = "material" if matter in material else "not material"
        weight = weight if matter.kind != VerifierFinding.Kind.RECOMMENDATION and bears_on(matter, case) else ""
        status = "resolved" if closing else ", ".join(filter(None, (weight, f"due {matter.deadline}")))
        return matter.get_kind_display() + f" of {matter.year}" * (matter.year != case.year), text, status

    groups: dict[str, list[VerifierFinding]] = {
        "Uncorrected": [],
        "Corrected": [],
        "Recommendations": [],
        "From other years": [],
    }
    for matter in matters:
        group = "Uncorrected" if matter.state == VerifierFinding.State.OPEN else "Corrected"
        group = "Recommendations" if matter.kind == VerifierFinding.Kind.RECOMMENDATION else group
        groups["From other years" if matter.year != case.year else group].append(matter)
    for title, own in groups.items():
        yield Block(title, list(map(row, own)), ("Kind", "Finding", "Status"), "" if own else "None.")
