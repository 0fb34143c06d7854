"""The one shape of a study. The command, the page, the workbook and the API know no other."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple, dataclass
from typing import Any, Generic, TypeVar

from mrv.blocks import Block, Cell
from mrv.errors import InputError
from mrv.records.settings.ship import Ship
from mrv.studies.answer import Answer, Column, Table, plain
from mrv.studies.assumptions import Assumed, Assumption, declared, refusal, settle, written
from mrv.studies.subject import Subject

Given = TypeVar("Given")


@dataclass(frozen=True)
class Study(Generic[Given]):
    key: str  # its command, and its address
    title: str
    purpose: str
    kind: type[Given]  # declares its assumptions
    answer: Callable[[Subject, Given], Answer]
    # The ship that it is about, where the assumptions may describe another than the one at hand.
    about: Callable[[Subject, Mapping[str, Any]], Subject] = lambda subject, _: subject
    only_for: str = ""  # a type of ship
    open_groups: int = 1  # of assumptions: those that most people change

    def suits(self, ship_type: str) -> bool:
        return self.only_for in ("", ship_type)

    @property
    def assumptions(self) -> list[Assumption]:
        return declared(self.kind)

    def settle(self, subject: Subject, given: Mapping[str, Any]) -> list[Assumed]:
        """With the default in place of whatever is refused."""
        return settle(self.kind, self.about(subject, given), given)[0]

    def __call__(self, subject: Subject, /, **given: Any) -> "Result":
        """Raises InputError, whose faults have an assumption's key as their `file`, or else ship.toml."""
        if not self.suits(subject.ship.type):
            raise refusal(
                "ship.toml", f"this study is for the type {self.only_for}, and the ship is {subject.ship.type}."
            )
        subject = self.about(subject, given)
        assumed, faults = settle(self.kind, subject, given)
        if faults:
            raise InputError(faults)
        return Result(self, subject.ship, assumed, self.answer(subject, self.kind(*(own.value for own in assumed))))


def _as_table(own: Assumed) -> Table:
    columns = zip(declared(own.assumption.row), zip(*map(astuple, own.value), strict=True), strict=False)
    listed = [Column(each.key, each.key, values, 3, "") for each, values in columns]
    return Table(own.assumption.key, f"{own.assumption.name}", listed)


def plain_value(own: Assumed) -> Any:
    return (_as_table(own).records() if own.value else None) if own.assumption.row else plain(own.value)


@dataclass(frozen=True)
class Result:
    study: Study[Any]
    ship: Ship
    assumed: Sequence[Assumed]
    answer: Answer

    @property
    def title(self) -> str:
        return f"{self.study.title}: {self.ship.name}"

    def as_dict(self) -> dict[str, Any]:
        answer = self.answer
        return {
            "study": self.study.key,
            "ship": self.ship.name,
            **{own.key: plain(own.value) for own in answer.figures},
            "bands": {own.key: list(map(plain, own.band)) for own in answer.figures if own.band},
            "warnings": list(dict.fromkeys(answer.warnings)),
            "validity": list(answer.validity),
            "assumptions": {own.assumption.key: plain_value(own) for own in self.assumed},
            "tables": {own.key: own.records() for own in answer.tables},
        }

    def figure_block(self) -> Block:
        rows = [(own.name, own.shown, *(own.ends or (None, None))) for own in self.answer.figures]
        return Block("Results", rows, ("", "Value", "90 %: from", "to"))

    def assumption_blocks(self) -> list[Block]:
        rows: list[tuple[Cell, ...]] = [
            (own.assumption.label, written(own.value) or "none", "Given" if own.is_given else own.assumption.source)
            for own in self.assumed
            if not own.assumption.row
        ]
        tables = [_as_table(own).block() for own in self.assumed if own.assumption.row and own.value]
        return [Block("Assumptions", rows, ("", "Value", "Source")), *tables]
