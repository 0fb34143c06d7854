"""A sampled voyage that differs from its records reaches the opinion."""

from hashlib import sha256

from filing.conclusion import services as conclusion
from filing.models import Tick, Visit
from filing.sample import services as sampling
from filing.submission import services as submission
from reports import frozen
from tests.support import filing
from tests.support.filing import (
    HOME,
    assert_cannot_be_satisfactory,
    case_of,
    correct,
    obstacle_keys,
    opine,
    pdf_text,
    raise_finding,
    record_at,
    submit,
    verify,
    visit,
)
from tests.support.web import signed_in, text_of

draft, filed = filing.draft, filing.filed


def tick_rotterdam(case, *, is_agreed):
    [number] = [row.voyage.number for row in sampling.sample_of(case).drawn if row.voyage.origin == "NLRTM"]
    sampling.tick(case, number, revision=case.latest.number, is_agreed=is_agreed, note="The logbook says 298 nm.")


def test_a_voyage_that_differs_needs_a_finding_and_is_named_at_every_step(filed):
    lead, client = case_of(filed.verifier), signed_in(filed.verifier)
    visit(lead)
    raise_finding(lead, "recommendation")
    tick_rotterdam(lead, is_agreed=False)
    assert_cannot_be_satisfactory(lead, "voyage-differs")
    raise_finding(lead, sizes={"distance_nm": -10})
    assert "The logbook says 298 nm." in text_of(client.get(f"{HOME}opinion/"))
    opinion = opine(lead)
    assert "The logbook says 298 nm." in text_of(signed_in(filed.reviewer).get(f"{HOME}review/"))
    conclusion.review(case_of(filed.reviewer), opinion=opinion.pk, is_agreed=True, notes="Agreed.")
    assert "The logbook says 298 nm." in text_of(client.get(f"{HOME}issue/"))
    conclusion.issue(lead, opinion=opinion.pk)
    assert "The logbook says 298 nm." in pdf_text(client.get(f"{HOME}revisions/1/verification.pdf").content)


def test_a_finding_on_the_voyages_record_may_come_before_the_tick(filed):
    lead = case_of(filed.verifier)
    raise_finding(lead, "recommendation", record=record_at("2025-01-03 12:00"))
    tick_rotterdam(lead, is_agreed=False)
    assert obstacle_keys(lead) == []


def test_a_new_revision_clears_a_difference_only_once_the_voyage_is_ticked_again(filed):
    tick_rotterdam(case_of(filed.verifier), is_agreed=False)
    submission.reopen(case_of(filed.office), reason="Distance")
    correct(filed.office, "2025-01-03 12:00", Distance=298)
    submit(filed.office)
    lead = case_of(filed.verifier)
    assert obstacle_keys(lead) == ["voyage-differs"]
    tick_rotterdam(lead, is_agreed=True)
    assert obstacle_keys(lead) == []


def test_a_revision_that_a_later_program_computes_otherwise_can_still_be_verified(filed, monkeypatch):
    tick_rotterdam(case_of(filed.verifier), is_agreed=True)
    monkeypatch.setattr(frozen, "_replay", lambda digest: None)
    assert "compliance.pdf" in verify(case_of(filed.verifier), case_of(filed.reviewer)).files


def test_a_tick_rests_on_the_figures_that_earlier_releases_put_into_it(filed):
    sample = sampling.sample_of(case_of(filed.verifier))
    assert list(sample.figures(sample.drawn[0].voyage)) == ["sea_h", "voyage_nm", "work_mass", "tonnes", "co2_t"]


def test_an_opinion_rests_on_the_digest_that_earlier_releases_stored(filed):
    lead = case_of(filed.verifier)
    visit(lead)
    tick_rotterdam(lead, is_agreed=True)
    finding = raise_finding(lead, sizes={"fuel_t": 2, "distance_nm": -1.5})
    findings = f'[[{finding.pk}, "open", {{"distance_nm": -1.5, "fuel_t": 2}}, false]]'
    basis = f"[{findings}, [[{Tick.objects.get().pk}]], {Visit.objects.get().pk}]"
    assert opine(lead, is_satisfactory=False).basis == sha256(basis.encode()).hexdigest()
