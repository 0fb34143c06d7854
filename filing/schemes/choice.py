"""What a scheme must provide, and which scheme a case has."""

from collections.abc import Mapping
from typing import Any, Protocol

from filing.common.case import Case
from filing.models import Revision
from filing.revisions.contents import NewRevision, OpenQuestion, RevisionChanges
from filing.revisions.sheet import SheetLine
from filing.schemes.checklist import ChecklistItem
from filing.schemes.company import scheme as company_scheme
from filing.schemes.ship import scheme as ship_scheme
from mrv.evidence.comparing import Difference
from mrv.evidence.manifest import Submission


class Scheme(Protocol):
    """A scheme is a module with these functions. Those about the draft raise one of NO_REPORT if there is none."""

    def checklist(self, case: Case) -> list[ChecklistItem]:
        """Return what must be done before the draft can be submitted, and what is done already."""

    def open_questions(self, case: Case) -> list[OpenQuestion]:
        """Return the questions that the draft would be submitted with."""

    def draft_stamp(self, case: Case) -> object:
        """Return a value that changes whenever the draft may have changed."""

    def draft_figures(self, case: Case) -> Mapping[str, Any]:
        """Return the draft's report.json."""

    def draft_sheet(self, case: Case) -> list[SheetLine]:
        """Return the draft's entry sheet."""

    def draft_changes(self, case: Case, previous: Revision) -> RevisionChanges:
        """Return what the draft changes since a revision, with the causes."""

    def draft_differences(self, case: Case, previous: Revision) -> list[Difference]:
        """Return each value that differs between a revision and the draft."""

    def freeze(self, case: Case, submission: Submission, details: Mapping[str, str]) -> NewRevision:
        """Make the draft's pack and files. `details` are what the user has entered for this report only."""


def scheme_of(case: Case) -> Scheme:
    if case.responsibility:
        return ship_scheme
    return company_scheme
