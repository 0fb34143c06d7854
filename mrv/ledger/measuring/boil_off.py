"""LNG cargo that is used as fuel, from the custody transfer surveys."""

from dataclasses import replace

import numpy as np

from mrv.arrays import Array, Indices, Mask
from mrv.findings import catalogue
from mrv.findings.place import Place
from mrv.ledger.corrections import corrected
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.measuring.densities import SOURCES, source_names
from mrv.ledger.measuring.measured import Measured, balance_citations, balance_periods, with_evidence
from mrv.ledger.measuring.missing_surveys import with_stand_ins
from mrv.ledger.measuring.surveys import Surveys
from mrv.ledger.tables import Stays
from mrv.measurement import lng

CTMS = "CTMS"


def survey_table(inputs: LedgerInputs, stays: Stays | None = None) -> Surveys:
    """Return the surveys in order of time. With `stays`, a row made from the log stands in for each missing one."""
    surveys = Surveys.from_records(corrected(inputs.records.ctms, ["time"], inputs.findings))
    if stays is not None and len(surveys):
        surveys = with_stand_ins(inputs, surveys, stays)
    for row in np.flatnonzero(surveys.kind[1:] == surveys.kind[:-1]) + 1:
        message = (
            f"Two {surveys.kind[row]} surveys follow one another, so they measure no boil-off. "
            "Add the survey between them."
        )
        inputs.add_finding(Place.of_event(surveys, row), catalogue.SURVEY_SEQUENCE, "warning", message)
    return surveys


def boil_off_balance(inputs: LedgerInputs, surveys: Surveys) -> Measured:
    """Return the gas used from each closing survey to the next opening one.

    Gas that was liquefied again never left the tanks, so it needs no correction.
    """
    times, deliveries = surveys.time, inputs.deliveries.of("LNG")
    lacks_survey = surveys.is_stand_in[:-1] | surveys.is_stand_in[1:]
    is_closing = surveys.kind == "closing"
    is_passage = is_closing[:-1] & ~is_closing[1:]
    source: Indices = np.where(surveys.is_density_stated, SOURCES["on_board"], SOURCES["composition"])
    periods = replace(
        balance_periods(times, surveys.mass_t, deliveries, CTMS, "LNG"),
        density_source=source_names(source[:-1] | source[1:]),
        estimate=lacks_survey,
        stand_in=lacks_survey,
    )
    if inputs.ship.plan.deduct_nitrogen:
        nitrogen_t = _nitrogen_t(inputs, surveys, is_passage & ~lacks_survey)
        periods = replace(periods, nitrogen_t=nitrogen_t, tonnes=periods.tonnes - nitrogen_t)
    # The log's consumption is finer than the difference of two cargo figures, which may be only the bill of lading's.
    is_gas = inputs.figures.is_consumption & (inputs.figures.fuel == "LNG")
    logs_gas = inputs.logged_between_t(is_gas, periods.start, periods.end) > 0
    is_gap = is_passage & lacks_survey & (logs_gas | ~(periods.tonnes > 0))
    gaps = tuple(zip(periods.start[is_gap], periods.end[is_gap], strict=True))
    citations = balance_citations(times, deliveries, "ctms", np.arange(len(surveys)), surveys.record)
    return replace(with_evidence(periods, citations), gaps=gaps).take(is_passage & ~is_gap)


def _nitrogen_t(inputs: LedgerInputs, surveys: Surveys, is_passage: Mask) -> Array:
    """Return the nitrogen that boiled off in each laden passage. A heel has weathered, and has no deduction."""
    volume_m3, mass_t, fraction = surveys.volume_m3, surveys.mass_t, surveys.nitrogen_fraction
    full_m3 = inputs.ship.cargo_capacity_m3 or max(np.nanmax(volume_m3), inputs.ship.gross_tonnage)
    # A passage is laden if cargo is landed at its end. The last one is judged by what is still in the tanks.
    lands_cargo = np.append(np.diff(volume_m3)[1:] < 0, volume_m3[-1] > full_m3 / 10)
    is_laden = is_passage & lands_cargo[: len(is_passage)]
    nitrogen_t = lng.nitrogen_boiled_off_t(mass_t[:-1], fraction[:-1], mass_t[1:], fraction[1:])
    for passage in np.flatnonzero(is_laden & np.isnan(nitrogen_t)):
        message = "No nitrogen is deducted for this passage, because one of its two surveys gives no nitrogen content."
        inputs.add_finding(Place.of_event(surveys, passage + 1), catalogue.NITROGEN_MISSING, "note", message)
    return np.where(is_laden, np.nan_to_num(nitrogen_t), 0.0)
