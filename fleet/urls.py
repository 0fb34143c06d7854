from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import include, path

from fleet.views import account, health, people, responsibility, setup, signin, thresholds

_setup = [
    path("", setup.setup, name="setup"),
    path("history/", setup.history, name="setup-history"),
    path("history/<int:version>/<path:name>", setup.setup_file, name="setup-file"),
    path("earlier/", setup.edit_earlier, name="edit-earlier"),
    path("handover/", responsibility.hand_over, name="hand-over"),
    path("handover/undo/", responsibility.cancel_handover, name="cancel-handover"),
    path("handover/back/", responsibility.take_back, name="take-back"),
    path("engagements/", responsibility.engage, name="engage"),
    path("engagements/<int:pk>/end/", responsibility.end_engagement, name="end-engagement"),
    path("<slug:key>/", setup.edit_section, name="edit-section"),
    path("<slug:kind>/edit/", setup.edit_equipment, name="edit-equipment"),
    path("<slug:kind>/remove/", setup.remove, name="remove-from-setup"),
]
urlpatterns = [
    path("health/", health.health, name="health"),
    path("sign-in/", signin.SignIn.as_view(), name="sign-in"),
    path("sign-in/code/", signin.code, name="sign-in-code"),
    path("sign-in/lost-password/", signin.lost_password, name="lost-password"),
    path("sign-out/", login_not_required(LogoutView.as_view()), name="sign-out"),
    path("password/<uidb64>/<token>/", signin.SetPassword.as_view(), name="set-password"),
    path("account/", account.account, name="account"),
    path("account/password/", account.change_password, name="change-password"),
    path("account/second-factor/", account.change_second_factor, name="second-factor"),
    path("account/reminders/", account.change_reminders, name="reminders"),
    path("account/tokens/<int:pk>/revoke/", account.revoke_token, name="revoke-token"),
    path("jobs/<uuid:pk>/", account.job, name="job"),
    path("company/", people.company, name="company"),
    path("company/thresholds/", thresholds.company_thresholds, name="company-thresholds"),
    path("people/", people.person_list, name="people"),
    path("people/new/", people.add_person, name="add-person"),
    path("people/<int:pk>/", people.change_person, name="person"),
    path("people/<int:pk>/link/", people.password_link, name="password-link"),
    path("handovers/<int:pk>/", responsibility.answer_handover, name="answer-handover"),
    path("ships/new/", setup.add_ship, name="add-ship"),
    path("ships/<int:imo>/setup/", include(_setup)),
]
