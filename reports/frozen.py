"""Reading a submitted revision. Nothing here looks at the ship's records, its set-up or today's law."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import lru_cache, partial
from typing import Any
from zipfile import ZipFile

from django.http import Http404

from filing.common.case import LOCKED, Case
from filing.revisions.sheet import Line
from fleet.clock import naive
from fleet.errors import RefusedError
from fleet.infrastructure import blobs
from fleet.models import Responsibility
from mrv.doubt.questions import Standing
from mrv.evidence.comparing import differences
from mrv.evidence.manifest import SHIP
from mrv.evidence.packing import Packed
from mrv.evidence.replay import law_of, recomputed, results_of
from mrv.evidence.unpacking import Pack, open_pack
from mrv.findings import Finding
from mrv.records.settings.earlier import particulars_at
from mrv.records.settings.ship import Ship as Settings
from mrv.records.settings.ship_file import SHIP_FILE, parse_ship
from mrv.report import Report
from mrv.verification.materiality import Total
from reports.annual.drilldown import Finder
from reports.documents.emissions.parts import Issue
from reports.documents.formats import MEDIA_TYPES
from reports.documents.printing import pdf_bytes
from reports.documents.standings import standings_in
from reports.models import Issuance, Revision, State
from voyages.store.calculation import NO_REPORT, records_for, report_for

PACK = "evidence.zip"
DRAFT = "draft"
_MEDIA_TYPES = MEDIA_TYPES | {"zip": "application/zip"}


class NotReplayableError(RefusedError):
    """This program computes other figures from a revision's records than the one that froze it."""

    def __init__(self, revision: Revision) -> None:
        self.revision = revision
        super().__init__(
            f"Revision {revision.number} was frozen by ship-mrv {revision.program_version}, and this program gets "
            "other figures from its records, so they cannot be opened here. Its files, under Filing, are unchanged."
        )


@dataclass(frozen=True)
class Freeze:
    """A revision that is ready to be stored."""

    packed: Packed
    files: dict[str, bytes]
    totals: list[Total]
    materiality_pct: float
    sheet: list[Line]
    changes: dict[str, Any] | None
    last_change: int = 0
    cited: list[int] = field(default_factory=list)
    open_questions: list[dict[str, Any]] = field(default_factory=list)


@dataclass(frozen=True)
class Shown:
    """A year's report, and the revision if it is a frozen one."""

    report: Report
    revision: Revision | None = None
    standing: Revision | None = None  # the one that is the report now

    @property
    def as_of(self) -> int | None:
        return self.revision.last_change if self.revision else None

    @property
    def issue(self) -> Issue | None:
        own = self.revision
        return Issue(own.fingerprint, own.number, naive(own.at)) if own else None

    @property
    def regime_standings(self) -> dict[str, Standing]:
        """A revision keeps those that it was submitted with."""
        return standings_of(self.revision) if self.revision else self.report.standings

    def finder(self, responsibility: Responsibility) -> Finder:
        return partial(records_for, responsibility, self.report.year, as_of=self.as_of)


def chosen_revision(responsibility: Responsibility, year: int, wanted: str = "") -> Revision | None:
    revisions = Revision.objects.filter(responsibility=responsibility, year=year).defer("sheet", "changes")
    return chosen_of(list(revisions), wanted)


def chosen_of(revisions: list[Revision], wanted: str) -> Revision | None:
    """By its number, or None for `draft`. With neither, the revision that stands, if one does."""
    if wanted == DRAFT:
        return None
    if not wanted:
        return revisions[-1] if revisions and revisions[-1].state in LOCKED else None
    for revision in revisions:
        if str(revision.number) == wanted:
            return revision
    raise Http404


def shown_report(responsibility: Responsibility, year: int, wanted: str = "") -> Shown:
    """Raises NotReplayableError, or one of NO_REPORT."""
    revision = chosen_revision(responsibility, year, wanted)
    report = frozen_report(revision) if revision else report_for(responsibility, year)
    return Shown(report, revision, chosen_revision(responsibility, year) if wanted else revision)


def pack_of(revision: Revision) -> Pack:
    return open_pack(blobs.path_of(revision.files[PACK]), PACK)


def ship_of(revision: Revision) -> Settings:
    return particulars_at(_ship(revision.files[PACK]), naive(revision.end))


@lru_cache(maxsize=2000)
def _ship(digest: str) -> Settings:
    with ZipFile(blobs.path_of(digest)) as pack:
        return parse_ship(pack.read(SHIP + SHIP_FILE).decode())[0]


def figures_of(revision: Revision) -> dict[str, Any]:
    return json.loads(blobs.load(revision.files["report.json"]))


def standings_of(revision: Revision) -> dict[str, Standing]:
    return _standings(revision.files["report.json"])


@lru_cache(maxsize=2000)
def _standings(digest: str) -> dict[str, Standing]:
    return standings_in(json.loads(blobs.load(digest)))


def frozen_report(revision: Revision) -> Report:
    """Recomputed from its pack, so that every figure opens."""
    if (report := _replayed(revision.files[PACK])) is None:
        raise NotReplayableError(revision)
    return report


def is_replayable(revision: Revision | None) -> bool:
    return revision is not None and _replayed(revision.files[PACK]) is not None


@lru_cache(maxsize=8)
def _replayed(digest: str) -> Report | None:
    try:
        pack = open_pack(blobs.path_of(digest), PACK)
        results, report = results_of(pack), recomputed(pack, law_of(pack))
    except NO_REPORT:
        return None
    if differences(results, report.figures(), is_same_program=False):
        return None
    return replace(report, findings=tuple(map(_finding, results["findings"])))


def _finding(fields: dict[str, Any]) -> Finding:
    time = fields["time"] and datetime.fromisoformat(fields["time"]).replace(tzinfo=None)
    return replace(Finding(**fields), time=time)


def issuance_of(revision: Revision) -> Issuance | None:
    return Issuance.objects.filter(revision=revision).select_related("opinion__by", "opinion__review__by").first()


def files_of(revision: Revision) -> dict[str, str]:
    issuance = issuance_of(revision)
    return revision.files | (issuance.files if issuance else {})


def partial_reports(case: Case) -> list[Revision]:
    """The verified ones of the companies that had the ship earlier in the year, which a buyer is owed."""
    if case.responsibility is None:
        return []
    earlier = case.responsibility.ship.responsibilities.standing().filter(pk__lt=case.responsibility.pk)
    found = Revision.objects.filter(responsibility__in=earlier, year=case.year, steps__state=State.VERIFIED)
    return list({revision.responsibility_id: revision for revision in found.select_related("company")}.values())


def partial_file(case: Case, revision_id: int, name: str, warn: Callable[[str], object]) -> tuple[bytes, str, str]:
    """Not its pack, which may hold the seller's other years."""
    for revision in partial_reports(case):
        if revision.pk == revision_id and name != PACK:
            return frozen_file(revision, name, warn)
    raise Http404


def frozen_file(revision: Revision, name: str, warn: Callable[[str], object]) -> tuple[bytes, str, str]:
    """Its content, a name to save it by, and its media type. A PDF may raise MissingLibraryError."""
    if (digest := files_of(revision).get(name)) is None:
        raise Http404
    content, suffix = blobs.load(digest), name.rpartition(".")[2]
    subject = revision.responsibility.ship.imo if revision.responsibility else "company"
    saved_as = f"{subject}-{revision.year}-r{revision.number}-{name}"
    return pdf_bytes(content.decode(), warn) if suffix == "pdf" else content, saved_as, _MEDIA_TYPES[suffix]
