"""Checking a pack: its hashes, and its figures against its records."""

import csv
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from mrv import __version__
from mrv.errors import Fault, InputError
from mrv.evidence.company import INPUTS, Inputs
from mrv.evidence.comparing import Difference, differences, figures_of
from mrv.evidence.manifest import LAW, RESULTS, SHIP, WORKINGS
from mrv.evidence.unpacking import Pack
from mrv.evidence.workings import workings_csv, workings_that_differ
from mrv.law import Law, current_law
from mrv.law.amendments import AMENDABLE_LISTS
from mrv.records.folder import read_dated_files
from mrv.regimes import NotCoveredError
from mrv.report import Report, make_report, reporting_period
from mrv.times import Period

# The law's data and the results are a stranger's, and may have any shape.
_MISSHAPEN = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError, csv.Error)
# The digest of each earlier release's law data, without the lists that users may amend.
RELEASED_LAW = {"0.1.0": "5a165c4521a24e081d8240f365748989a72b8adb621e3418ba351d07ce5a30a3"}


@dataclass
class Replay:
    files: list[str] = field(default_factory=list)  # this and the next four: a line for each thing that is wrong
    obstacles: list[str] = field(default_factory=list)
    records: list[str] = field(default_factory=list)
    figures: list[str] = field(default_factory=list)
    law: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    compared: int = 0

    @property
    def agrees(self) -> bool:
        return not (self.files or self.obstacles or self.records or self.figures or self.law)


def law_of(pack: Pack) -> Law:
    """What a later program reads beyond the pack's data, it takes from its own."""
    return Law.of_files(pack.below(LAW)).upon(current_law())


def recomputed(pack: Pack, law: Law, part: Period | None = None) -> Report:
    own = part or pack.manifest.period
    period = reporting_period(pack.manifest.year, own.start, own.end)
    return make_report(read_dated_files(pack.below(SHIP), law), period, law, with_checks=False)


def results_of(pack: Pack) -> dict[str, Any]:
    results = json.loads(pack.files.get(RESULTS, b"null"))
    if not isinstance(results, dict) or "year" not in results:
        raise InputError([Fault(RESULTS, "this is missing, or is no report.")])
    return results


def ets_section(pack: Pack, days: Period) -> dict[str, Any] | None:
    """A buyer's report is of the whole year, and its company report of its own days."""
    figures = results_of(pack) if days == pack.manifest.period else recomputed(pack, law_of(pack), days).figures()
    return figures["eu_ets"]


def replay(pack: Pack, ship_packs: Iterable[Pack] | None = None) -> Replay:
    """`ship_packs` are for a company's pack. Those that it does not name are passed over."""
    found = Replay(files=pack.altered())
    try:
        if pack.manifest.kind == "company":
            _compare_company(pack, ship_packs, found)
        else:
            _compare(pack, found)
    except InputError as error:
        found.obstacles += map(str, error.faults)
    except (*_MISSHAPEN, NotCoveredError) as error:
        found.obstacles.append(f"The pack's period, law data or results cannot be used: {error!r}.")
    return found


def _compare(pack: Pack, found: Replay) -> None:
    version, results, law = pack.manifest.program_version, results_of(pack), law_of(pack)
    is_same, report = version == __version__, recomputed(pack, law)
    changed = differences(results, report.figures(), is_same_program=is_same)
    found.compared, found.figures = len(figures_of(results)), list(map(_line, changed))
    if is_same or changed:
        found.records = workings_that_differ(pack.files.get(WORKINGS, b""), workings_csv(report))
    if not is_same:
        found.cautions.append(f"The pack was made with ship-mrv {version}, and this is {__version__}.")
    if amended := law.differs_from(current_law()):
        moved = differences(report.figures(), recomputed(pack, current_law()).figures(), is_same_program=False)
        effect = f"{len(moved)} figures would differ, as {moved[0].path} does" if moved else "no figure would differ"
        found.cautions.append(
            f"The pack's law data is not this program's in {', '.join(amended)}. Under this program's, {effect}."
        )
        found.law = _unreleased_law(pack, report.figures(), lambda other: recomputed(pack, other).figures())
        found.cautions += _added_entries(law)


def _unreleased_law(pack: Pack, figures: dict[str, Any], figures_under: Callable[[Law], dict[str, Any]]) -> list[str]:
    """Whoever makes a pack can change a factor in it, and can name any release as its maker."""
    fixed = Law.of_files(pack.below(LAW)).without_lists()
    changed = fixed.differs_from(current_law())
    if not changed or fixed.digest() == RELEASED_LAW.get(pack.manifest.program_version):
        return []
    lawful = current_law().without_lists().upon(law_of(pack))
    moved = differences(figures, figures_under(lawful), is_same_program=False)
    if not moved:
        return []
    return [
        f"The pack has its own values for {', '.join(changed)}. They move {len(moved)} figures, such as "
        f"{moved[0].path}. If a later release made the pack, verify it with that release."
    ]


def _added_entries(law: Law) -> list[str]:
    """A user may amend the lists, but only a person can check an entry against its source."""
    return [
        f"Check the pack's own entry in {name} against its source: {json.dumps(entry, default=str, ensure_ascii=False)}"
        for name in AMENDABLE_LISTS
        for entry in law.table(name)
        if entry not in current_law().table(name)
    ]


def _compare_company(pack: Pack, ship_packs: Iterable[Pack] | None, found: Replay) -> None:
    inputs, results, law = Inputs.model_validate_json(pack.files[INPUTS]), results_of(pack), law_of(pack)
    is_same = pack.manifest.program_version == __version__
    found.compared = len(figures_of(results))
    found.figures = list(map(_line, differences(results, inputs.figures(law), is_same_program=is_same)))
    if amended := law.differs_from(current_law()):
        found.cautions.append(f"The pack's law data is not this program's in {', '.join(amended)}.")
        found.law = _unreleased_law(pack, inputs.figures(law), inputs.figures)
        found.cautions += _added_entries(law)
    if ship_packs is None:
        found.cautions.append("Each ship's result is taken as given. To recompute those too, add --ships FOLDER.")
        return
    unchecked = [ship for ship in inputs.ships if ship.section]
    for own in ship_packs:
        for ship in [ship for ship in unchecked if ship.fingerprint == own.fingerprint]:
            unchecked.remove(ship)
            of_ship = replay(own)
            if of_ship.agrees:
                changed = differences(ship.section or {}, ets_section(own, ship.period) or {}, is_same_program=False)
                of_ship.figures += map(_line, changed)
            found.compared += of_ship.compared
            for kind in ("files", "obstacles", "records", "figures", "law", "cautions"):
                getattr(found, kind).extend(f"{ship.name}: {line}" for line in getattr(of_ship, kind))
    found.obstacles += [f"{ship.name}: its pack, {ship.fingerprint}, is not in the folder." for ship in unchecked]


def _line(difference: Difference) -> str:
    was, now = (
        f"{value:.10g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
        for value in (difference.before, difference.after)
    )
    return f"{difference.path} is {was} in the pack, and {now} from its records."
