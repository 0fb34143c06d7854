"""The pages of this subject."""

from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from fleet.accounts import sign_in_views, views

urlpatterns = [
    path("sign-in/", sign_in_views.SignIn.as_view(), name="sign-in"),
    path("sign-in/code/", sign_in_views.code, name="sign-in-code"),
    path("sign-in/lost-password/", sign_in_views.lost_password, name="lost-password"),
    path("sign-out/", login_not_required(LogoutView.as_view()), name="sign-out"),
    path("password/<uidb64>/<token>/", sign_in_views.SetPassword.as_view(), name="set-password"),
    path("account/", views.account, name="account"),
    path("account/password/", views.change_password, name="change-password"),
    path("account/second-factor/", views.change_second_factor, name="second-factor"),
    path("account/reminders/", views.change_reminders, name="reminders"),
    path("account/tokens/<int:pk>/revoke/", views.revoke_token, name="revoke-token"),
    path("jobs/<uuid:pk>/", views.job, name="job"),
]
