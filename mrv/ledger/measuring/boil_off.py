"""LNG cargo used as fuel, from custody transfer surveys."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices
from mrv.findings import catalogue, finding_at
from mrv.frames import array_of, rows_where
from mrv.ledger.bunkering.stock_evidence import burnt_between_t
from mrv.ledger.corrections import corrected
from mrv.ledger.inputs.gathering import Workings
from mrv.ledger.measuring.densities import SOURCES, source_names
from mrv.ledger.measuring.measured import Measured, stock_balance
from mrv.ledger.measuring.missing_surveys import NO_RECORD, with_stand_ins
from mrv.measurement import lng
from mrv.records.readings import composition_mol_pct, survey_density_kg_m3

CTMS = "CTMS"


def survey_table(work: Workings, stays: pd.DataFrame | None = None) -> pd.DataFrame:
    """In order of time. With `stays`, a row with the index NO_RECORD stands in for a survey that is missing."""
    if work.records.ctms.empty:
        return work.records.ctms
    surveys = corrected(work.records.ctms, ["time"], work.findings)
    if stays is not None:
        surveys = with_stand_ins(work, surveys, stays)
    for survey in rows_where(surveys, surveys.Survey == surveys.Survey.shift()):
        message = f"Two {survey.Survey} surveys follow one another, so they measure no boil-off. Add the one between."
        work.findings.append(finding_at(survey, catalogue.SURVEY_SEQUENCE, "warning", message))
    return surveys


def boil_off_balance(work: Workings, surveys: pd.DataFrame) -> Measured:
    """From each closing survey to the next opening one. Gas that was liquefied again never left the tanks."""
    times = array_of(surveys, "time")
    is_logged = surveys.index.to_numpy() == NO_RECORD
    lacks_survey = is_logged[:-1] | is_logged[1:]
    mass_t = array_of(surveys, "Volume_m3") * survey_density_kg_m3(surveys) / 1000
    is_closing = (surveys.Survey == "closing").to_numpy()
    passage = is_closing[:-1] & ~is_closing[1:]
    source: Indices = np.where(surveys.Density_kg_m3.notna(), SOURCES["on_board"], SOURCES["composition"])
    balance = stock_balance(
        times,
        mass_t,
        work.deliveries.of("LNG"),
        "ctms",
        np.arange(len(surveys)),
        surveys.index,
        method=CTMS,
        fuel="LNG",
        density_source=source_names(source[:-1] | source[1:]),
        estimate=lacks_survey,
        stand_in=lacks_survey,
    )
    if work.ship.plan.deduct_nitrogen:
        nitrogen_t = _nitrogen_t(work, surveys, mass_t, passage & ~lacks_survey)
        periods = balance.periods.assign(nitrogen_t=nitrogen_t, tonnes=balance.periods.tonnes - nitrogen_t)
        balance = Measured(periods, balance.evidence)
    # The log's consumption is finer than the difference of two cargo figures, which may be only the bill of lading's.
    is_gas = (array_of(work.figures, "role") == "consumption") & (array_of(work.figures, "fuel") == "LNG")
    logs_gas = burnt_between_t(work, is_gas, times[:-1], times[1:]) > 0
    is_gap = passage & lacks_survey & (logs_gas | ~(array_of(balance.periods, "tonnes") > 0))
    gaps = tuple(zip(times[:-1][is_gap], times[1:][is_gap], strict=True))
    return replace(balance, gaps=gaps).where(passage & ~is_gap)


def _nitrogen_t(work: Workings, surveys: pd.DataFrame, mass_t: Array, passage: np.ndarray) -> Array:
    composition = composition_mol_pct(surveys)
    fraction = lng.nitrogen_mass_fraction(composition["N2"], lng.molar_mass_kg_kmol(composition))
    fraction = np.where(surveys.N2_mol_pct.notna(), fraction, np.nan)
    # A passage is laden if cargo is landed at its end. A heel has weathered, and has no deduction.
    volume_m3 = surveys.Volume_m3.to_numpy()
    full_m3 = work.ship.cargo_capacity_m3 or max(np.nanmax(volume_m3), work.ship.gross_tonnage)
    change_m3 = np.diff(volume_m3)
    laden = np.append(change_m3[1:] < 0, volume_m3[-1] > full_m3 / 10)
    laden = passage & laden[: len(passage)]
    nitrogen_t = lng.nitrogen_boiled_off_t(mass_t[:-1], fraction[:-1], mass_t[1:], fraction[1:])
    for survey in rows_where(surveys.iloc[1:], laden & np.isnan(nitrogen_t)):
        message = "No nitrogen is deducted for this passage, as one of its two surveys has no N2_mol_pct."
        work.findings.append(finding_at(survey, catalogue.NITROGEN_MISSING, "note", message))
    return np.where(laden, np.nan_to_num(nitrogen_t), 0.0)
