"""Forms about one's own account."""

from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms

from fleet.models import User
from fleet.web.forms import Form


class SignInForm(auth_forms.AuthenticationForm, Form):
    error_messages = auth_forms.AuthenticationForm.error_messages | {
        "invalid_login": "The user name or the password is wrong."
    }


class NewPasswordForm(Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password1"].help_text = "At least 10 characters, and not a common one."
        self.fields["new_password2"].label, self.fields["new_password2"].help_text = "New password, again", ""


class PasswordForm(auth_forms.PasswordChangeForm, NewPasswordForm):
    pass


class FirstPasswordForm(auth_forms.SetPasswordForm, NewPasswordForm):  # type: ignore[type-arg]
    pass


class TokenForm(Form):
    name = forms.CharField(label="What the token is for", max_length=100, widget=forms.TextInput({"class": "double"}))


class CodeForm(Form):
    outcome = "That did not succeed."
    code = forms.CharField(
        label="Code",
        max_length=20,
        help_text="The six digits in your app, or a recovery code.",
        widget=forms.TextInput({"autocomplete": "one-time-code", "autofocus": True}),
    )


class SecondFactorForm(CodeForm):
    """Asks for the password too. Otherwise anyone who finds a browser signed in could lock its owner out."""

    password = forms.CharField(
        label="Your password", strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def __init__(self, user: User, *args: Any) -> None:
        super().__init__(*args)
        self.user = user

    def clean_password(self) -> str:
        if not self.user.check_password(self.cleaned_data["password"]):
            raise forms.ValidationError("This is not your password.")
        return self.cleaned_data["password"]
