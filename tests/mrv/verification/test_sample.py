"""The verifier's sample finds a voyage that is plainly wrong, and what differs reaches the opinion."""

import io
from datetime import datetime, timedelta

import pytest
from pypdf import PdfReader

from filing.conclusion import services as conclusion
from filing.sample import services as sampling
from filing.submission import services as submission
from fleet.errors import RefusedError
from mrv.verification.sample import draw_voyages
from reports import frozen
from tests.support import filing
from tests.support.filing import HOME, case_of, correct, opine, raise_matter, record_at, submit, verify, visit
from tests.support.ships import arrival, departure, report_of
from tests.support.web import signed_in, text_of

draft, filed = filing.draft, filing.filed
WRONG = 17


def shuttle(wrong_t):
    """Forty voyages that each burn 20 t by the stocktakes, but for one."""
    log, stock_t, ports = [], 2000.0, ("NLRTM", "DEHAM")
    for number in range(40):
        start, (origin, destination) = datetime(2025, 1, 1) + timedelta(days=2 * number), ports
        log.append(departure(f"{start:%F %R}", origin, destination, cargo=100 + 900 * (number % 2), HFO_ROB=stock_t))
        stock_t -= wrong_t if number == WRONG else 20
        log.append(arrival(f"{start + timedelta(days=1):%F %R}", destination, nm=290, HFO_ROB=stock_t))
        ports = ports[::-1]
    return report_of(log=log)


@pytest.mark.parametrize("wrong_t", [-0.5, 2, 90])
def test_a_voyage_whose_fuel_does_not_fit_is_drawn_whatever_the_seed(wrong_t):
    report = shuttle(wrong_t)
    assert {draw_voyages(report, str(seed))[0].number for seed in range(8)} == {WRONG + 1}


def test_understated_fuel_does_not_lower_a_voyages_weight():
    drawn = {voyage.number: voyage for voyage in draw_voyages(shuttle(10), "seed")}
    assert not any(voyage.is_certain for voyage in drawn.values())
    assert drawn[WRONG + 1].weight >= 1.25


def tick_rotterdam(case, *, is_agreed):
    [number] = [row.voyage.number for row in sampling.sample_of(case).drawn if row.voyage.origin == "NLRTM"]
    sampling.tick(case, number, revision=case.latest.number, is_agreed=is_agreed, note="The logbook says 298 nm.")


def test_a_voyage_that_differs_needs_a_matter_and_is_named_at_every_step(filed):
    lead, client = case_of(filed.verifier), signed_in(filed.verifier)
    visit(lead)
    raise_matter(lead, "recommendation")
    tick_rotterdam(lead, is_agreed=False)
    with pytest.raises(RefusedError, match=r"NLRTM to ESALG.*no matter follows it up"):
        opine(lead)
    raise_matter(lead, sizes={"distance_nm": -10})
    assert "The logbook says 298 nm." in text_of(client.get(f"{HOME}opinion/"))
    opinion = opine(lead)
    assert "The logbook says 298 nm." in text_of(signed_in(filed.reviewer).get(f"{HOME}review/"))
    conclusion.review(case_of(filed.reviewer), opinion=opinion.pk, is_agreed=True, notes="Agreed.")
    assert "The logbook says 298 nm." in text_of(client.get(f"{HOME}issue/"))
    conclusion.issue(lead, opinion=opinion.pk)
    pages = PdfReader(io.BytesIO(client.get(f"{HOME}revisions/1/verification.pdf").content)).pages
    assert any("The logbook says 298 nm." in page.extract_text() for page in pages)


def test_a_matter_on_the_voyages_record_may_come_before_the_tick(filed):
    lead = case_of(filed.verifier)
    raise_matter(lead, "recommendation", record=record_at("2025-01-03 12:00"))
    tick_rotterdam(lead, is_agreed=False)
    assert list(conclusion.obstacles_to_satisfactory(lead)) == []


def test_a_new_revision_clears_a_difference_only_once_the_voyage_is_ticked_again(filed):
    tick_rotterdam(case_of(filed.verifier), is_agreed=False)
    submission.reopen(case_of(filed.office), reason="Distance")
    correct(filed.office, "2025-01-03 12:00", Distance=298)
    submit(filed.office)
    lead = case_of(filed.verifier)
    assert len(list(conclusion.obstacles_to_satisfactory(lead))) == 1
    tick_rotterdam(lead, is_agreed=True)
    assert list(conclusion.obstacles_to_satisfactory(lead)) == []


def test_a_revision_that_a_later_program_computes_otherwise_can_still_be_verified(filed, monkeypatch):
    tick_rotterdam(case_of(filed.verifier), is_agreed=True)
    monkeypatch.setattr(frozen, "_replay", lambda digest: None)
    assert "compliance.pdf" in verify(case_of(filed.verifier), case_of(filed.reviewer)).files
