"""The penalty on what is left of a deficit after banking, borrowing and pooling (Articles 20(4) and 23(2))."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from mrv.law import Law
from mrv.regimes.fueleu.decisions import TOLERANCE_T, Position, Result
from mrv.regimes.fueleu.formulas import penalty_eur, repeat_factor, whole_euros


def with_penalty(
    position: Position,
    results: Mapping[tuple[int, int], Result],
    earlier: Mapping[tuple[int, int], Position],
    law: Law,
) -> Position:
    """Add the penalty to a position that ends in a deficit. Both mappings are by IMO number and year."""
    if position.final_t >= -TOLERANCE_T:
        return position
    imo, year = position.imo, position.year
    result = results[imo, year]
    priced_as = position
    note = position.note
    if result.intensity_g_mj is None and position.repayment_t:
        # The repayment already holds the factor of 1.1, so it is priced as the year of borrowing would have been.
        if not result.is_first:
            priced_as = earlier.get((imo, year - 1), position)
        note += f" With no EU call, the penalty avoided for {year - 1} is due with its surcharge (Article 20(4))."

    intensity_g_mj, day = results[imo, priced_as.year].intensity_g_mj, date(priced_as.year, 1, 1)
    if intensity_g_mj is None or intensity_g_mj <= 0:
        amount_eur = None
        note += " Annex IV needs an intensity above 0, and there is none. Ask the administering State for the penalty."
    else:
        factor = repeat_factor(priced_as.earlier_penalty_years + 1, day, law)
        amount_eur = whole_euros(penalty_eur(position.final_t, intensity_g_mj, day, law) * factor)
    return replace(
        position, penalty_years=position.earlier_penalty_years + 1, penalty_eur=amount_eur, note=note.strip()
    )
