"""The demo's FuelEU decisions."""

from fleet.models import User
from reports.fueleu.book import current_book
from reports.fueleu.services import Share, bank, form_pool


def pool_and_bank(office: User, year: int) -> None:
    """The largest surplus meets the deficits that it can, the smallest first, and what is left of it is banked."""
    positions = (line.position for line in current_book(office, year).ship_balances)
    balances_t = {own.imo: own.adjusted_t for own in positions if own}
    order = sorted(balances_t, key=lambda imo: -balances_t[imo])
    if not order or (left_t := balances_t[order[0]]) <= 1:
        return
    members = [Share(order[0])]
    for imo in order:
        if balances_t[imo] < 0 and left_t + balances_t[imo] > 1:
            members.append(Share(imo))
            left_t += balances_t[imo]
    if len(members) > 1:
        reason = "Our own surplus costs less than the penalties"
        form_pool(year, name="Own fleet", verifier="The demo's verifier", members=members, reason=reason, by=office)
    bank(year, imo=order[0], reason="Kept for next year's pool", by=office)
