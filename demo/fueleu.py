"""The demo's FuelEU decisions."""

from fleet.models import User
from reports.fueleu.book import current_book
from reports.fueleu.services import Share, bank, form_pool


def pool_and_bank(office: User, year: int) -> None:
    """Pool the largest surplus with the deficits that it can cover, the smallest first, and bank what is left."""
    balances_t = {}
    for balance in current_book(office, year).ship_balances:
        if balance.position:
            balances_t[balance.position.imo] = balance.position.adjusted_t
    highest_first = sorted(balances_t, key=lambda imo: -balances_t[imo])
    if not highest_first:
        return
    donor = highest_first[0]
    surplus_t = balances_t[donor]
    if surplus_t <= 1:
        return
    members = [Share(donor)]
    for imo in highest_first:
        if balances_t[imo] < 0 and surplus_t + balances_t[imo] > 1:
            members.append(Share(imo))
            surplus_t += balances_t[imo]
    if len(members) > 1:
        reason = "Our own surplus costs less than the penalties"
        form_pool(year, name="Own fleet", verifier="The demo's verifier", members=members, reason=reason, by=office)
    bank(year, imo=donor, reason="Kept for next year's pool", by=office)
