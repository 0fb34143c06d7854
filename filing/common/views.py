"""What the pages of a filing share. They serve a ship's report and the company report alike."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from filing.common.case import Case, find_case
from fleet.errors import ConflictError, reasons_of
from fleet.web.forms import Form
from fleet.web.views import Request, View, form_page, query
from mrv.errors import InputError
from mrv.law import LawError
from reports.frozen import NotReplayableError

_ADDRESS = ("imo", "company", "year", "part")


def case_view(require: Callable[[Case], None] | None = None) -> Callable[[View], View]:
    """The view gets a `Case` in place of its address. What it cannot show yet, a page explains."""

    def decorate(view: View) -> View:
        @wraps(view)
        def looked_up(request: Request, **path: Any) -> Any:
            address: dict[str, Any] = {"part": query(request, "responsibility")}
            address |= {name: path.pop(name) for name in _ADDRESS if name in path}
            case = find_case(request.user, **address)
            if require:
                require(case)
            try:
                return view(request, case, **path)
            except (InputError, LawError, ConflictError, NotReplayableError) as error:
                context = context_of(case, "", "This cannot be shown yet") | {"causes": reasons_of(error)[:20]}
                return render(request, "filing/not_yet.html", context, status=409)

        return looked_up

    return decorate


def context_of(case: Case, section: str, title: str) -> dict[str, Any]:
    sections = {"": "Status", "sheet/": "Entry sheet", "matters/": "Matters"}
    if not case.responsibility:
        sections = {"": "Status", "report/": "Report"} | sections
    elif case.is_verifier:
        sections |= {"desk/": "Desk", "sample/": "Sample", "tracking/": "Ship tracking", "peers/": "Other ships"}
    shared = {"access": case.access, "tab": "filing", "year": case.year, "case": case}
    return shared | {"title": title, "section": section, "sections": sections.items()}


def show(request: Request, case: Case, template: str, section: str, title: str, **context: Any) -> HttpResponse:
    return render(request, f"filing/{template}.html", context_of(case, section, title) | context)


def act(request: Request, case: Case, form: Form, do: Callable[[], object], done: str, **page: Any) -> HttpResponse:
    """`do` may name the page to go on to. `page` has the `title`, and may have a `template` and a `section`."""

    def save() -> HttpResponse:
        target = do()
        messages.success(request, done)
        return redirect(target if isinstance(target, str) else case.home)

    section = page.pop("section", "")
    context = context_of(case, section, page["title"]) | {"back": case.home + section} | page
    return form_page(request, form, save, f"filing/{context.pop('template', 'form')}.html", **context)
