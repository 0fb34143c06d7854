"""The answers to what the app `reports` asks about submitted reports. `reports.submitted` declares the questions."""

from collections.abc import Collection

from django.db.models import OuterRef, Subquery, Value
from django.db.models.expressions import Expression
from django.db.models.functions import Coalesce

from filing.models import Revision, Step
from fleet.models import Responsibility, Ship
from reports.submitted import Stage


class StoredFilings:
    def revisions(self, responsibility: Responsibility, year: int) -> list[Revision]:
        return list(Revision.objects.filter(responsibility=responsibility, year=year).defer("sheet", "changes"))

    def stage_annotation(self, year: int) -> Expression:
        steps = Step.objects.filter(revision__responsibility=OuterRef("pk"), revision__year=year)
        last_stage = steps.order_by("-revision__number", "-id").values("stage")[:1]
        return Coalesce(Subquery(last_stage), Value(Stage.DRAFT.value))

    def awaiting_review(self, responsibility_ids: Collection[int], year: int) -> set[int]:
        revisions = Revision.objects.filter(responsibility__in=responsibility_ids, year=year)
        rows = revisions.order_by("number", "opinions__id").values_list(
            "responsibility", "opinions", "opinions__review"
        )
        awaiting = set()
        # The rows come oldest first, so each responsibility's last row decides.
        for responsibility_id, opinion_id, review_id in rows:
            if opinion_id and not review_id:
                awaiting.add(responsibility_id)
            else:
                awaiting.discard(responsibility_id)
        return awaiting

    def submitted_year(self, ship: Ship) -> int | None:
        return Revision.objects.filter(responsibility__ship=ship).values_list("year", flat=True).first()
