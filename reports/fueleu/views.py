"""A company's FuelEU year, and the office's decisions in it."""

from collections.abc import Callable
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from fleet.access import Access
from fleet.errors import RefusedError
from fleet.web.forms import Form, ReasonForm
from fleet.web.views import Request, form_page, page_of, posted, ship_view
from mrv.law import current_law
from mrv.regimes.fueleu.deadlines import deadlines
from mrv.regimes.fueleu.flexibility import Position
from mrv.wording import Number
from reports.fueleu import services
from reports.fueleu.book import Book, book_or_job, current_book, find_decision, is_running, years_with
from reports.fueleu.forms import AmountForm, MembersForm, OpeningForm, PoolForm

_ONLY_A_RECORD = "This keeps your own record. The decision itself is entered in the FuelEU database."


def fleet_year(request: Request, year: int) -> HttpResponse:
    found = book_or_job(request.user, year)
    context: dict[str, Any] = {"year": year, "years": years_with(year), "is_running": is_running(year)}
    if not isinstance(found, Book):
        return render(request, "reports/fueleu_fleet.html", context | {"job": found})
    positions = [own.position for own in found.lines if own.position]
    names = ("initial_t", "banked_out_t", "borrowed_t")
    context |= {
        "book": found,
        "page": page_of(request, found.lines),
        "totals": {name: sum(getattr(own, name) for own in positions) for name in names} if positions else None,
        "left_out": len(found.lines) - len(positions),
        "deadlines": deadlines(year, current_law()),
    }
    return render(request, "reports/fueleu_fleet.html", context)


def _decide(request: Request, year: int, form: Form, act: Callable[[], object], done: str, **page: Any) -> HttpResponse:
    home = reverse("fueleu-fleet", args=[year])

    def save() -> HttpResponse:
        act()
        messages.success(request, done)
        return redirect(home)

    return form_page(request, form, save, back=home, year=year, **page)


def _position(access: Access, year: int) -> Position | None:
    """With none, the service says why."""
    access.require_year(year)
    return current_book(access.user, year).position(access.ship.imo)


def _for_ship(
    request: Request, access: Access, year: int, form: Form, service: Callable[..., object], **page: Any
) -> HttpResponse:
    def act() -> object:
        return service(year, imo=access.ship.imo, by=access.user, **form.cleaned_data)

    return _decide(request, year, form, act, f"The decision for {access.ship} is recorded.", access=access, **page)


@ship_view()
def bank(request: Request, access: Access, year: int) -> HttpResponse:
    own = _position(access, year)
    surplus_t = own.final_t + own.banked_out_t if own else 0.0
    form = AmountForm(*posted(request), label=f"To {year + 1} (t CO₂eq)", amount_t=surplus_t)
    stands = f"After any pool the ship stands at {Number(surplus_t, 3)} t, with what it had banked before. " * bool(own)
    intro = f"{stands}What is banked does not expire, and the rest lapses. {_ONLY_A_RECORD}"
    return _for_ship(request, access, year, form, services.bank, title=f"Bank for {year}", intro=intro, submit="Bank")


@ship_view()
def borrow(request: Request, access: Access, year: int) -> HttpResponse:
    intro, own = _ONLY_A_RECORD, _position(access, year)
    if own:
        factor = current_law().value("fueleu.borrowing", date(year, 1, 1))["repayment"]
        intro = (
            f"The ship stands at {Number(own.final_t, 3)} t. It may borrow its whole deficit, if that is at most "
            f"{Number(own.borrowing_limit_t, 3)} t, and repays {factor:g} times as much in {year + 1}. {intro}"
        )
    form = AmountForm(*posted(request), label=f"From {year + 1} (t CO₂eq)", amount_t=-own.final_t if own else 0.0)
    page = {"title": f"Borrow for {year}", "intro": intro, "submit": "Borrow"}
    return _for_ship(request, access, year, form, services.borrow, **page)


@ship_view()
def bring_forward(request: Request, access: Access, year: int) -> HttpResponse:
    _position(access, year)
    intro = (
        f"This ship's {year - 1} is not known here. What it banked or borrowed then follows it, also to a new company. "
        "If there was nothing, record the zeros."
    )
    page = {"title": f"Bring forward into {year}", "intro": intro, "submit": "Record"}
    return _for_ship(request, access, year, OpeningForm(*posted(request), year=year), services.bring_forward, **page)


def pool(request: Request, year: int) -> HttpResponse:
    """The query chooses the members, and a post shares the pool out."""
    book = current_book(request.user, year)
    choice, proposed = MembersForm(request.GET or None, book), None
    try:
        proposed = services.propose_pool(book, choice.members()) if choice.is_valid() else None
    except RefusedError as error:
        choice.refuse(error)
    page: dict[str, Any] = {"title": f"Form a pool for {year}"}
    if proposed is None or "change" in request.GET:
        status = 422 if choice.errors else 200
        return render(request, "reports/fueleu_members.html", page | {"form": choice, "year": year}, status=status)
    form = PoolForm(*posted(request), book=book, proposed=proposed)
    page |= {"intro": _ONLY_A_RECORD, "submit": "Record the pool", "template": "reports/fueleu_pool.html"}

    def act() -> object:
        return services.form_pool(year, by=request.user, **form.arguments())

    return _decide(request, year, form, act, "The pool is recorded.", **page)


def withdraw(request: Request, year: int, decision: int) -> HttpResponse:
    find_decision(request.user, year, decision)
    entry, form = current_book(request.user, year).entry(decision), ReasonForm(*posted(request))

    def act() -> object:
        return services.withdraw(year, decision, reason=form.cleaned_data["reason"], by=request.user)

    intro = f"{entry.title}. It stays in the history, and {year} and later years are settled without it."
    page = {"title": f"Withdraw a decision for {year}", "intro": intro, "submit": "Withdraw"}
    return _decide(request, year, form, act, "The decision is withdrawn.", **page)
