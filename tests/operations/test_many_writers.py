"""Twenty people at once."""

from collections import Counter

from tests.operations.actions import FILING, IN_A_SAVE, IN_A_SUBMISSION, ROWS, SUBMIT, correction, report
from tests.support.api import RECORDS, YEAR

EVERYONE = range(20)


def statuses(requests):
    return Counter(request.result()[0] for request in list(requests))


def test_each_write_is_kept_once_and_of_rival_corrections_one_wins(site):
    assert statuses(site.later(RECORDS, report(9 + user), user=user) for user in EVERYONE) == {201: 20}
    assert statuses(site.later(RECORDS, report(30), user=user) for user in EVERYONE) == {201: 20}
    assert len(site.records()) == ROWS + 21
    rivals = [correction(site, Distance=str(270 + user)) for user in EVERYONE]
    sent = [site.later(*rivals[user], method="PATCH", user=user) for user in EVERYONE]
    assert statuses(sent) == {200: 1, 409: 19}
    winner = next(user for user in EVERYONE if sent[user].result()[0] == 200)
    record = site.ok(rivals[0][0])
    assert (record["cells"]["Distance"], record["version"]) == (str(270 + winner), 2)


def test_of_several_submissions_one_is_made(site):
    assert statuses(site.later(SUBMIT, {}, user=user) for user in range(4)) == {201: 1, 409: 3}
    assert len(site.ok(FILING)["revisions"]) == 1


def test_a_correction_that_comes_during_a_submission_is_refused(site):
    change, before = correction(site, Distance="291"), site.records()
    site.trap(IN_A_SUBMISSION)
    submitting = site.later(SUBMIT, {})
    site.caught()
    correcting = site.later(*change, method="PATCH", user=1)
    assert site.ok(FILING, user=2)["state"] == "draft"
    site.release()
    assert (submitting.result()[0], correcting.result()[0], site.records()) == (201, 400, before)
    assert "is submitted" in correcting.result()[1]["detail"]


def test_a_correction_that_ends_during_a_submission_is_in_it(site):
    before_nm = site.ok(f"{YEAR}report/")["mrv"]["distance_nm"]
    site.trap(IN_A_SAVE)
    correcting = site.later(*correction(site, Distance="291"), method="PATCH", user=1)
    site.caught()
    site.trap('FROM "filing_revision"')
    (held := site.folder / "caught").write_text("")  # the correction goes on standing
    submitting = site.later(SUBMIT, {})
    site.caught()  # the submission has read the ship as it was
    held.unlink()
    assert (correcting.result()[0], submitting.result()[0]) == (200, 201)
    assert site.ok(f"{FILING}revisions/1/report.json")["mrv"]["distance_nm"] == before_nm + 1
