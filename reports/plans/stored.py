"""A stored ship's plan as the library reads it: the working draft and the versions that a user may see."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache
from uuid import UUID

from django.http import Http404
from django.utils import timezone

from fleet.access import Access
from fleet.infrastructure import blobs
from fleet.models import PlanVersion, Responsibility, Setup
from fleet.plan.plans import visible_versions
from mrv.errors import InputError
from mrv.law import current_law
from mrv.measurement.tanks import TankTable
from mrv.plan.comparison import Difference, compare
from mrv.plan.edition import Edition
from mrv.plan.gaps import Gap, plan_gaps
from mrv.plan.reassessment import Ground, grounds, last_accepted
from mrv.plan.recorded import RecordedFuels, recorded_fuels
from mrv.records.parsing.tank_tables import parse_tank_table, table_path, tank_sheet
from mrv.records.settings.ship import Ship, Tank
from mrv.records.settings.versions import VersionEntry, in_force
from mrv.times import Period
from voyages.store.calculation import draft_of_all_years

ONLY_IMPORTED = "Only an imported file vouches for this."


@dataclass(frozen=True)
class StoredPlan:
    access: Access

    @cached_property
    def setup(self) -> Setup:
        return self.access.setups().latest("version")

    @cached_property
    def versions(self) -> dict[int, PlanVersion]:
        return {version.number: version for version in visible_versions(self.access)}

    @cached_property
    def history(self) -> list[VersionEntry]:
        return [_vouched(version) for version in self.versions.values()]

    @cached_property
    def periods(self) -> dict[int, Period]:
        """When each version is in force, if ever."""
        return {entry.number: period for entry, period in in_force(self.history)}

    @cached_property
    def latest(self) -> VersionEntry | None:
        return next((entry for entry in reversed(self.history) if entry.status != "withdrawn"), None)

    @cached_property
    def draft(self) -> Edition:
        return self._edition(self.setup.settings, self.setup.files, None)

    def edition(self, number: int | None) -> Edition:
        """A version, or with None the working draft."""
        if number is None:
            return self.draft
        if (version := self.versions.get(number)) is None:
            raise Http404
        return self._edition(version.settings, version.files, _vouched(version))

    def _edition(self, ship: Ship, digests: dict[str, str], entry: VersionEntry | None) -> Edition:
        tables = {
            tank.id: _tank_table(digests[table_path(tank)], tank.model_dump_json())
            for tank in ship.tanks
            if table_path(tank) in digests
        }
        day = (entry.start if entry else timezone.now()).date()
        recorded = _recorded(self.access.responsibilities[-1].pk, self.access.ship.revision)
        return Edition(ship, tables, day, entry, self.history, recorded)

    @cached_property
    def gaps(self) -> list[Gap]:
        return plan_gaps(self.draft)

    @cached_property
    def unfixed(self) -> list[Difference]:
        """What the draft changes in the latest version."""
        return compare(self.edition(self.latest.number), self.draft) if self.latest else []

    @cached_property
    def accepted(self) -> VersionEntry | None:
        return last_accepted(self.history)

    def grounds(self, start: datetime | None = None) -> list[Ground]:
        """Those of the draft, against the last version that the verifier has accepted."""
        return grounds(self.edition(self.accepted.number), self.draft, start) if self.accepted else []

    @cached_property
    def needs_assessment(self) -> bool:
        return self.accepted is None or any(ground.needs_assessment for ground in self.grounds())


def _vouched(version: PlanVersion) -> VersionEntry:
    """A document must not pass a file's word off as a step that was taken here."""
    steps = [
        step.model_copy(update={"note": f"{step.note}\n{ONLY_IMPORTED}".strip()}) if stored.is_imported else step
        for step, stored in zip(version.entry.steps, version.steps.all(), strict=True)
    ]
    return version.entry.model_copy(update={"steps": tuple(steps)})


@lru_cache(maxsize=256)
def _tank_table(digest: str, settings: str) -> TankTable:
    tank = Tank.model_validate_json(settings)
    return parse_tank_table(tank_sheet({table_path(tank): blobs.load(digest)}, tank), tank)


@lru_cache(maxsize=32)
def _recorded(responsibility_id: int, revision: UUID) -> RecordedFuels:
    own = Responsibility.objects.get(pk=responsibility_id)
    try:
        return recorded_fuels(draft_of_all_years(own).records(), current_law())
    except InputError:
        # The plan's pages are where such a ship is mended. Its sources' fuels then show as gaps.
        return RecordedFuels()
