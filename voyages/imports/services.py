"""Imports a ship's files: all of them or none. Importing the same files again changes nothing."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from django.db import transaction

from fleet.access import Access
from fleet.clock import aware
from fleet.infrastructure import blobs
from fleet.infrastructure.jobs import Progress, no_progress
from fleet.models import Company, Setup, Ship, User
from fleet.setup.dating import FROM_NOW, Timing
from fleet.setup.differences import differences, shown
from fleet.setup.plan_files import store_imported
from fleet.setup.services import save_setup
from fleet.ships.services import give_company_settings, register_ship
from mrv.errors import Fault, InputError
from mrv.findings import catalogue
from mrv.records.formats.file_names import SHIP_FILE, Files
from mrv.records.parsing.rows import row_time
from mrv.times import spoken
from voyages.imports.future import far_in_the_future
from voyages.imports.incoming import Incoming, Paper
from voyages.imports.mappings import keep_new_mappings, saved_mappings
from voyages.imports.matching import Matcher
from voyages.imports.past import keep_the_past
from voyages.imports.plans import new_versions
from voyages.imports.reading import read_incoming
from voyages.imports.summary import Summary, first_few
from voyages.models import Attachment, ChangeSet, Record
from voyages.records.attachments import store_attachment
from voyages.store.drafts import Draft


@dataclass
class Plan:
    """What an import would do. With any fault it does nothing."""

    summary: Summary
    faults: list[Fault]
    draft: Draft | None = None
    incoming: Incoming | None = None
    papers: tuple[tuple[Record, Paper], ...] = ()


def plan_import(
    files: Files,
    ship: Ship,
    *,
    access: Access | None = None,
    withdraw_missing: bool = False,
    restore_older: bool = False,
    among_ships: bool = False,
    progress: Progress = no_progress,
    timing: Timing = FROM_NOW,
) -> Plan:
    """Work out what importing the files would do, without saving anything.

    `ship` is unsaved if it is new. `access` limits the times that may be written. With `among_ships` the files are a
    fleet's, and only this ship's rows are taken. Values that were corrected since the files were made come back only
    with `restore_older`.
    """
    summary = Summary()
    progress(0.1, "Reading the files")
    # A ship folder speaks for itself, so that it gives the same figures anywhere.
    saved = saved_mappings(company_of(ship) if ship.pk and SHIP_FILE not in files else None)
    incoming = read_incoming(files, ship, saved, among_ships=among_ships, restore_older=restore_older)
    summary.mappable = incoming.mappable
    if incoming.text is None:
        return Plan(summary, InputError(incoming.faults).faults)
    if ship.pk:
        keep_the_past(ship, incoming, timing)
    draft = Draft(ship, incoming.text, incoming.digests)
    user = access.user if access else None
    versions = new_versions(files, ship, incoming, user)
    draft.unstored, draft.versions = incoming.contents, [*draft.versions, *versions]
    summary.settings = _settings(ship.setup if ship.pk else None, draft)
    summary.plan_versions = [version.entry.number for version in versions]
    summary.notes += incoming.notes
    progress(0.4, "Comparing them with the stored records")
    out_of_reach = _set_aside_out_of_reach(incoming, access)
    matcher = Matcher(draft, summary, access, restore_older=restore_older)
    matcher.match(incoming.sheets, withdraw_missing=withdraw_missing)
    progress(0.7, "Checking the ship's records as they would be")
    summary.notes += _notes_on_matches(matcher)
    ledger, new_faults = draft.trial()
    if ledger and draft.changes:
        for finding in (*ledger.records.findings, *ledger.itinerary.findings):
            if finding.check in (catalogue.MISSING_FOR_MRV, catalogue.TIME_ASSUMED):
                summary.notes.append(finding.message)
    faults = [*incoming.faults, *_further_faults(new_faults, incoming, matcher)]
    faults += [*out_of_reach, *matcher.faults, *map(matcher.as_uploaded, far_in_the_future(draft))]
    for change, why in draft.forbidden(user):
        faults.append(matcher.as_uploaded(Fault(change.place[0], why, change.place[1])))
    papers = []
    for paper in _new_papers(incoming, ship):
        record = matcher.records.get((paper.file, paper.row))
        if record is None:
            faults.append(paper.fault(f"there is no record in {paper.file} row {paper.row}."))
        elif not _has(record, paper):
            papers.append((record, paper))
    summary.attachments = len(papers)
    return Plan(summary, InputError(faults).faults, draft, incoming, tuple(papers))


def _notes_on_matches(matcher: Matcher) -> Iterator[str]:
    for places, effect in (
        (matcher.overwriting, "have changed, and replace corrections made here"),
        (matcher.moved, "correct the time of a stored record"),
        (matcher.partly_kept, "have changed, but also have values that were corrected since, and those stay corrected"),
    ):
        if places:
            yield f"These rows {effect}: {first_few(places)}"


def _further_faults(faults: list[Fault], incoming: Incoming, matcher: Matcher) -> Iterator[Fault]:
    """Name the faults by the uploaded files, and leave out the cells at which reading those files found one."""
    known_cells = {(fault.file, fault.row, fault.column) for fault in incoming.faults}
    for stored_fault in faults:
        fault = incoming.as_uploaded(matcher.as_uploaded(stored_fault))
        if (fault.file, fault.row, fault.column) not in known_cells:
            yield fault


def _settings(setup: Setup | None, draft: Draft) -> list[tuple[str, str, str]]:
    changes = [(path, shown(old), shown(new)) for path, old, new in differences(setup, draft.text, draft.digests)]
    if setup and not changes and setup.text != draft.text:
        old, new = (f"file {blobs.digest_of(text.encode())[:8]}" for text in (setup.text, draft.text))
        changes.append((f"{SHIP_FILE} (comments or layout)", old, new))
    return changes


def _new_papers(incoming: Incoming, ship: Ship) -> list[Paper]:
    """Return the attachments that the ship does not have yet.

    The index goes by row numbers, and an attachment that is stored must not land on another row once rows have moved.
    """
    stored = Counter(Attachment.objects.filter(record__ship=ship.pk).values_list("digest", "kind"))
    listed = Counter((paper.digest, paper.kind) for paper in incoming.papers)
    return [paper for paper in incoming.papers if listed[paper.digest, paper.kind] > stored[paper.digest, paper.kind]]


def _has(record: Record, paper: Paper) -> bool:
    return bool(record.pk) and record.attachments.filter(digest=paper.digest, kind=paper.kind).exists()


def _set_aside_out_of_reach(incoming: Incoming, access: Access | None) -> list[Fault]:
    """Take out the rows of another company's time, as a preview would show that company's values.

    Return a fault for each.
    """
    if access is None or (None, None) in access.windows:
        return []
    faults = []
    for sheet in incoming.sheets:
        for number, cells in list(sheet.rows.items()):
            time = row_time(sheet.table, cells)
            if time and not access.reads(aware(time)):
                cause = f"on {spoken(time)} another company was responsible for the ship."
                faults.append(Fault(sheet.file, cause, number, sheet.table.clock[0]))
                del sheet.rows[number]
    return faults


@transaction.atomic
def apply_import(plan: Plan, company: Callable[[], Company], *, reason: str, by: User | None) -> Ship:
    """Save what a plan lists.

    The plan must have been made under the ship's lock. `company` is called only for a new ship.
    """
    if plan.faults:
        raise InputError(plan.faults)
    draft, incoming = plan.draft, plan.incoming
    assert draft
    assert incoming
    company_of_new_ship = None
    if draft.ship.pk is None:
        company_of_new_ship = company()
        draft.ship = register_ship(draft.ship.imo, company_of_new_ship, by=by)
    if plan.summary.settings:
        is_first = not draft.ship.setups.exists()
        save_setup(
            draft.ship, draft.text, draft.digests, reason="" if is_first else reason, by=by, imported=incoming.brought
        )
    for version in draft.versions:
        if version.entry.number in plan.summary.plan_versions:
            store_imported(draft.ship, version, by)
    if plan.summary.settings or plan.summary.plan_versions or draft.changes:
        draft.save(ChangeSet(kind=ChangeSet.Kind.IMPORT, by=by, origin="import"), reason)
    for record, paper in plan.papers:
        store_attachment(record, paper.kind, paper.name, paper.content, by)
    if company_of_new_ship:
        give_company_settings(draft.ship, company_of_new_ship, by=by)
    keep_new_mappings(company_of(draft.ship), incoming.mappings, by)
    return draft.ship


def company_of(ship: Ship) -> Company:
    return ship.responsibilities.not_cancelled().latest("id").company
