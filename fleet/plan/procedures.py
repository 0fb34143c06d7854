"""Procedures, written once for a company. Each ship has its own copy, in its set-up, and may adapt any field."""

from collections.abc import Iterator, Mapping, MutableMapping, Set
from typing import Any

from django.db import transaction
from django.db.models import OuterRef, Subquery

from fleet.access import Access, require_office
from fleet.errors import ConflictError, Problem, RefusedError, require_reason
from fleet.models import Company, Setup, Ship, User
from fleet.people.services import current_ships
from fleet.setup.services import change_settings, merge, shown
from mrv.plan.texts import LABELS, Topic, company_topics, confirmed_starting_texts, topics
from mrv.records.settings.procedures import LONGEST_TEXT, Procedures, Written

Changes = Mapping[str, Mapping[str, Any]]  # by procedure, then by field
_TAKEN_OVER = "The company's procedures"


def company_procedures(company: Company) -> Procedures:
    return Procedures.model_validate(company.procedures)


def procedures_version(company: Company) -> int:
    return max(company.procedure_versions.values(), default=1)


def adapted_fields(topic: Topic, ship: Procedures, company: Procedures) -> list[str]:
    """Those in which a ship differs from the company. None do where the company has no text."""
    usual, own = topic.written(company), getattr(ship, topic.key)
    return [name for name in topic.names if getattr(own, name) != getattr(usual, name)] if usual else []


def ships_with_their_own(company: Company) -> dict[str, list[Ship]]:
    """By procedure, the current ships whose text is not the company's."""
    latest = Setup.objects.filter(ship=OuterRef("ship")).order_by("-version").values("version")[:1]
    setups = Setup.objects.filter(ship__in=current_ships(company), version=Subquery(latest)).select_related("ship")
    usual, ordered = company_procedures(company), list(setups.order_by("ship__name"))
    return {
        key: [
            own.ship for own in ordered if getattr(own.settings.procedures, key).texts() != getattr(usual, key).texts()
        ]
        for key in company_topics()
    }


@transaction.atomic
def change_company_procedures(
    changes: Changes, *, replace_own: bool = False, version: int, reason: str = "", by: User
) -> list[Ship]:
    """Gives the ships that changed. A ship keeps the fields that it has adapted, unless `replace_own`."""
    require_office(by)
    company = Company.objects.select_for_update().get(pk=by.company_id or 0)
    _require_valid(changes, company_topics())
    if stale := [topics()[key] for key in changes if company.procedure_versions.get(key, 1) > version]:
        now = company_procedures(company)
        raise ConflictError(problem for topic in stale for problem in _conflict(topic, getattr(now, topic.key)))
    return _change_company(company, changes, replace_own, reason, by)


def _conflict(topic: Topic, now: Written) -> Iterator[Problem]:
    yield Problem(f"Someone else changed table {topic.table}, {topic.subject}, after you opened it. It now says:")
    yield from (Problem(f"{LABELS[name]}: {text}") for name, text in now.texts().items())


@transaction.atomic
def confirm_starting_texts(company: Company, *, by: User | None = None) -> list[Ship]:
    """For a demonstration: confirms, unread, each mandatory starting text that the company has not replaced."""
    company = Company.objects.select_for_update().get(pk=company.pk)
    changes = {key: {"confirmed": True} for key in confirmed_starting_texts() if key not in company.procedures}
    return _change_company(company, changes, False, "", by)


def _change_company(company: Company, changes: Changes, replace_own: bool, reason: str, by: User | None) -> list[Ship]:
    before, version = company_procedures(company), procedures_version(company) + 1
    if replace_own:
        reason = require_reason(reason)
    for key, fields in changes.items():
        topic, old = topics()[key], getattr(before, key)
        new = _changed(topic.written(before) or topic.starting_text(), fields)
        differing = [(name, getattr(old, name), getattr(new, name)) for name in _patch(old, new)]
        if not differing:
            continue
        if any(was for _, was, _ in differing):
            reason = require_reason(reason)
        company.procedures[key], company.procedure_versions[key] = new.model_dump(exclude_defaults=True), version
        if not new.texts():
            del company.procedures[key]
        history = [(LABELS.get(name, "Confirmed"), shown(was), shown(now)) for name, was, now in differing]
        company.activities.create(subject=history_subject(topic), changes=history, reason=reason.strip(), by=by)
    company.save(update_fields=["procedures", "procedure_versions"])
    after, changed = company_procedures(company), []
    for ship in (ship.locked() for ship in current_ships(company).order_by("pk")):
        own = ship.setup.settings.procedures
        wanted = {
            key: getattr(after, key) if replace_own else _handed_down(topics()[key], own, before, after)
            for key in changes
        }
        if _set(ship, wanted, reason.strip() or _TAKEN_OVER, by):
            changed.append(ship)
    return changed


def history_subject(topic: Topic) -> str:
    return f"Changed the company's procedure {topic.table}, {topic.subject}"


def _handed_down(topic: Topic, ship: Procedures, before: Procedures | None, after: Procedures) -> Written:
    """The company's text, in each field that the ship has not adapted. `before` is None for a new ship."""
    own, old, new = (getattr(texts, topic.key) for texts in (ship, before or Procedures(), after))
    if not own.texts():
        return new

    def is_adapted(name: str, text: str) -> bool:
        # Until the company has a text, a ship's unchanged starting text only stands in for it.
        stands_in = before is not None and not old.texts() and new.texts() and topic.is_starting_text(name, text)
        return text != getattr(old, name) and not stands_in

    texts = {name: text for name in topic.names if is_adapted(name, text := getattr(own, name))}
    mixed = new.model_copy(update=texts)
    is_unchanged = mixed.texts() == own.texts()
    if mixed.texts() == new.texts():
        confirmed = new.confirmed or (own.confirmed and is_unchanged and not old.confirmed)
    else:  # the company's word does not confirm what the ship wrote, nor the ship's what the company drafts
        confirmed = own.confirmed and (new.confirmed or is_unchanged)
    return mixed.model_copy(update={"confirmed": confirmed})


def give_company_procedures(ship: Ship, company: Company, *, by: User | None) -> None:
    """To a new ship, wherever its own set-up says nothing."""
    company.refresh_from_db(fields=["procedures"])
    own, usual = ship.setup.settings.procedures, company_procedures(company)
    _set(ship, {key: _handed_down(topics()[key], own, None, usual) for key in company.procedures}, _TAKEN_OVER, by)


def take_buyers_procedures(document: MutableMapping[str, Any], own: Procedures, buyer: Company) -> None:
    """In a ship.toml. The seller's say how the seller works, so where the buyer has none they become drafts."""
    usual, patch = company_procedures(buyer), {}
    for key, topic in company_topics().items():
        old = getattr(own, key)
        patch[key] = _patch(old, topic.written(usual) or old.model_copy(update={"confirmed": False}))
    if patch := {key: fields for key, fields in patch.items() if fields}:
        merge(document, {"procedures": patch})


@transaction.atomic
def change_ship_procedures(
    access: Access, changes: Changes, *, traits: Set[str], version: int, reason: str = ""
) -> None:
    """`version` is the set-up's. One that is not written yet begins from the starting text for these `traits`."""
    access.require_management()
    _require_valid(changes, topics())
    ship, usual = access.ship.locked(), _of_company(access)
    own = ship.setup.settings.procedures
    wanted = {}
    for key, fields in changes.items():
        topic = topics()[key]
        wanted[key] = _changed(topic.written(own) or topic.written(usual) or topic.starting_text(traits), fields)
    _set(ship, wanted, reason, access.user, version)


@transaction.atomic
def restore_company_text(access: Access, key: str, *, version: int, reason: str) -> None:
    access.require_management()
    _require_valid({key: {}}, topics())
    if (usual := topics()[key].written(_of_company(access))) is None:
        raise RefusedError("The company has no text for this table. Write one under the company's procedures.")
    _set(access.ship.locked(), {key: usual}, reason, access.user, version)


def _of_company(access: Access) -> Procedures:
    return company_procedures(Company.objects.get(pk=access.responsibilities[-1].company_id))


def _require_valid(changes: Changes, known: Mapping[str, Topic]) -> None:
    problems = []
    for key, fields in changes.items():
        if key not in known:
            cause = "This is written for each ship." if key in topics() else "There is no such procedure."
            problems.append(Problem(cause, key))
        else:
            causes = {name: _fault(known[key], name, value) for name, value in fields.items()}
            problems += [Problem(cause, f"{key}.{name}") for name, cause in causes.items() if cause]
    if problems:
        raise RefusedError(problems)


def _fault(topic: Topic, name: str, value: Any) -> str:
    if name == "confirmed":
        return "" if isinstance(value, bool) else "This is true or false."
    if name not in topic.names:
        return f"No such field. There are: {', '.join(topic.names)}, confirmed."
    if not isinstance(value, str | None) or len(value or "") > LONGEST_TEXT:
        return f"This is a text of at most {LONGEST_TEXT} characters."
    if any((letter < " " and letter not in "\t\r\n") or "\ud800" <= letter <= "\udfff" for letter in value or ""):
        return "The text has an invisible control character. Paste it again as plain text."
    return ""


def _changed(text: Written, fields: Mapping[str, Any]) -> Written:
    given = {name: v if name == "confirmed" else (v or "").replace("\r\n", "\n").strip() for name, v in fields.items()}
    new = text.model_copy(update=given)
    return new if new.texts() else type(text)()


def _patch(old: Written, new: Written) -> dict[str, Any]:
    names = (*old.names(), "confirmed")
    return {name: getattr(new, name) or None for name in names if getattr(old, name) != getattr(new, name)}


def _set(ship: Ship, wanted: Mapping[str, Written], reason: str, by: User | None, version: int | None = None) -> bool:
    """For a locked ship. A change to any other part of its set-up since `version` is no conflict."""
    now, seen = ship.setup.settings.procedures, ship.setups.filter(version=version).first() if version else ship.setup
    if version is None or (seen and all(getattr(seen.settings.procedures, key) == getattr(now, key) for key in wanted)):
        version = ship.setup.version
    patch = {key: fields for key, new in wanted.items() if (fields := _patch(getattr(now, key), new))}
    if patch:
        change_settings(ship, {"procedures": patch}, version=version, reason=reason, by=by)
    return bool(patch)
