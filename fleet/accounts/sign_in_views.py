"""The pages for signing in, for the code of two-factor sign-in, and for a lost password."""

import time
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import forms as auth_forms
from django.contrib.auth import login, views
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from fleet.accounts.forms import CodeForm, FirstPasswordForm, SignInForm
from fleet.credentials import second_factor
from fleet.credentials.password_links import send_password_link
from fleet.models import User
from fleet.web.forms import Form
from fleet.web.views import form_page, posted

_BACKEND = "fleet.signin.PasswordBackend"
_WAITING, _WAIT_S = "waits-for-a-code", 600


def _admit(request: HttpRequest, user: User, next_url: str) -> HttpResponse:
    """Sign in a user who has given the right password, or first ask for their code."""
    if not second_factor.is_on(user):
        login(request, user, _BACKEND)
        return redirect(next_url)
    request.session.cycle_key()
    request.session[_WAITING] = [user.pk, user.get_session_auth_hash(), time.time() + _WAIT_S, next_url]
    return redirect("sign-in-code")


class SignIn(views.LoginView):
    template_name = "fleet/sign_in.html"
    form_class = SignInForm

    def get_context_data(self, **kwargs: object) -> dict[str, object]:
        return super().get_context_data(**kwargs, has_no_accounts=not User.objects.exists())

    def form_valid(self, form: auth_forms.AuthenticationForm) -> HttpResponse:
        return _admit(self.request, form.get_user(), self.get_success_url())


class SetPassword(views.PasswordResetConfirmView):
    template_name = "fleet/set_password.html"
    form_class = FirstPasswordForm

    def form_valid(self, form: Any) -> HttpResponse:
        del self.request.session[views.INTERNAL_RESET_SESSION_TOKEN]
        return _admit(self.request, form.save(), reverse("home"))


@login_not_required
def code(request: HttpRequest) -> HttpResponse:
    pk, password_hash, until, next_url = request.session.get(_WAITING, (None, "", 0, ""))
    user = User.objects.filter(pk=pk, is_active=True).first() if time.time() < until else None
    if user is None or user.get_session_auth_hash() != password_hash:
        return redirect("sign-in")
    form = CodeForm(*posted(request))

    def save() -> HttpResponse:
        second_factor.require_code(user, form.cleaned_data["code"])
        del request.session[_WAITING]
        login(request, user, _BACKEND)
        return redirect(next_url)

    return form_page(request, form, save, title="Two-factor sign-in", submit="Sign in", back=reverse("sign-in"))


class LostPasswordForm(Form):
    name = forms.CharField(label="User name or e-mail", max_length=254, widget=forms.TextInput({"class": "double"}))


@login_not_required
def lost_password(request: HttpRequest) -> HttpResponse:
    title, form = "A new password", LostPasswordForm(*posted(request))
    if not settings.HAS_EMAIL:
        advice = "This server sends no e-mail. Ask your company's administrator for a link, or whoever runs the server."
        return render(request, "blocked.html", {"title": title, "advice": advice})

    def save() -> HttpResponse:
        send_password_link(form.cleaned_data["name"])
        messages.success(request, "If that account has an e-mail address, a link is on its way there.")
        return redirect("sign-in")

    return form_page(request, form, save, title=title, submit="Send me a link", back=reverse("sign-in"))
