"""A year's open questions."""

from django.http import HttpResponse

from fleet.views.base import Request
from reports.views.base import Year, year_view


@year_view()
def questions(request: Request, year: Year) -> HttpResponse:
    return year.render(request, "questions/questions.html", questions=year.report.questions)
