"""Many findings of one kind are shown as one. Unlike a habit, a group keeps its members, so each can be opened."""

import hashlib
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace
from datetime import datetime

from mrv.doubt.weights import doubt_of
from mrv.explanations import Explanations
from mrv.findings import Finding
from mrv.times import spoken
from mrv.wording import Number

MOST_SINGLE_FINDINGS = 25  # This is the number of one kind, on one instrument or column.
_DIGEST_BYTES = 5


def explained_and_grouped(findings: Iterable[Finding], explanations: Explanations) -> list[Finding]:
    """Add the company's explanations, and put a group in place of too many findings of one kind.

    A finding that has an explanation of its own stays single, so that its explanation still shows.
    """
    shown = []
    by_kind = defaultdict(list)
    for finding in findings:
        explanation = explanations.of(finding)
        if explanation:
            shown.append(replace(finding, explanation=explanation.text))
        elif finding.time is None:
            shown.append(finding)
        else:
            by_kind[_kind(finding)].append(finding)
    for alike in by_kind.values():
        if len(alike) <= MOST_SINGLE_FINDINGS:
            shown += alike
        else:
            shown.append(_explained(_group_of(alike), explanations))
    return shown


def _kind(finding: Finding) -> Hashable:
    """Return what the members of a group share. They weigh alike, so that a mild one cannot hide a grave one."""
    weight = finding.severity, doubt_of(finding), finding.is_impossible
    return finding.check, finding.subject, finding.column, weight, finding.explanation


def _group_of(findings: list[Finding]) -> Finding:
    """Return the group. It stands at its first member, because the worst one may change with every refit."""
    members = sorted(findings, key=lambda finding: (_time(finding), finding.place, finding.message))
    first, last = members[0], members[-1]
    message = (
        f"Found {Number(len(members), 0)} times, from {spoken(first.time)} to {spoken(last.time)}. "
        f"The first: {first.message}"
    )
    worst_first = sorted(members, key=lambda finding: -finding.at_stake_t)
    worst = worst_first[0]
    if worst.at_stake_t:
        message += f" The worst is on {spoken(worst.time)}, with {Number(worst.at_stake_t, 1)} t at stake."
    return replace(
        first,
        message=message,
        reported=None,
        expected=None,
        unit="",
        at_stake_t=sum(finding.at_stake_t for finding in members),
        span=(_time(first), _time(last)),
        count=len(members),
        group=_digest(members),
        members=tuple(worst_first),
    )


def _time(finding: Finding) -> datetime:
    return finding.time or datetime.min


def _digest(members: list[Finding]) -> str:
    """Name the members' times and values. An explanation of the group then cannot cover what its author never saw."""
    lines = []
    for finding in members:
        value = "" if finding.reported is None else f"{finding.reported:.7g}"
        lines.append(f"{finding.time} {value}")
    return hashlib.blake2b("\n".join(sorted(lines)).encode(), digest_size=_DIGEST_BYTES).hexdigest()


def _explained(group: Finding, explanations: Explanations) -> Finding:
    explanation = explanations.of(group)
    if explanation is None:
        return group
    members = tuple(replace(finding, explanation=explanation.text) for finding in group.members)
    return replace(group, explanation=explanation.text, members=members)
