"""A company report's pack. It holds each ship's result, and names the ship's own pack by its fingerprint."""

import json
from typing import Annotated, Any

from pydantic import BaseModel, GetPydanticSchema, NaiveDatetime
from typing_extensions import TypedDict

from mrv.evidence.manifest import RESULTS, Digest, Submission
from mrv.evidence.packing import Packed, make_pack
from mrv.law import Law
from mrv.regimes.eu_ets.company import Filer, ShipPart, company_figures
from mrv.regimes.eu_ets.section import CompanyReportJson, EuEtsSection
from mrv.times import Period

INPUTS = "company.json"
# Another release may have written the section, with other keys, so it is read as any JSON object.
_StoredSection = Annotated[
    EuEtsSection | None, GetPydanticSchema(lambda _, schema_of: schema_of(dict[str, Any] | None))
]


class ShipResult(BaseModel):
    """A ship's result for the company's own days. The last three fields are None if the EU ETS does not cover it."""

    name: str
    imo: int
    owner_imo_number: str
    start: NaiveDatetime
    end: NaiveDatetime
    verifier: str
    revision: int | None = None
    fingerprint: Digest | None = None
    section: _StoredSection = None

    @property
    def period(self) -> Period:
        return Period(self.start, self.end)


class AddedReport(TypedDict):
    """The submitted report that a ship's result comes from."""

    imo: int
    revision: int
    fingerprint: str


class FiledCompanyReport(CompanyReportJson):
    """The report.json of a company's pack."""

    reports: list[AddedReport]


class Inputs(BaseModel):
    """All that a company report is calculated from."""

    year: int
    filer: Filer
    ships: list[ShipResult]

    def figures(self, law: Law) -> FiledCompanyReport:
        """Return the company's report.json."""
        parts = []
        reports: list[AddedReport] = []
        for ship in self.ships:
            parts.append(ShipPart(ship.name, ship.imo, ship.owner_imo_number, ship.period, ship.verifier, ship.section))
            if ship.section and ship.revision and ship.fingerprint:
                reports.append({"imo": ship.imo, "revision": ship.revision, "fingerprint": ship.fingerprint})
        return {**company_figures(self.year, parts, law, self.filer), "reports": reports}


def as_json(figures: FiledCompanyReport) -> bytes:
    return json.dumps(figures, indent=1, ensure_ascii=False, allow_nan=False).encode() + b"\n"


def company_pack(inputs: Inputs, law: Law, submission: Submission) -> Packed:
    files = {INPUTS: inputs.model_dump_json(indent=1).encode(), RESULTS: as_json(inputs.figures(law))}
    return make_pack(files, "company", inputs.filer.name, Period.of_year(inputs.year), law, submission)
