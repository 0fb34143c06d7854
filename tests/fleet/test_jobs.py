"""Long work, in the server's own process. tests/operations has the broker."""

import threading
from datetime import timedelta

import pytest
from django.utils import timezone

from fleet.errors import RefusedError
from fleet.infrastructure import jobs
from fleet.models import Job
from scripts.services import until
from tests.support.stored import person
from tests.support.web import signed_in, text_of

runs, halfway, may_end = [], threading.Event(), threading.Event()


@jobs.job("test-counting")
def counting(user, progress):
    runs.append(threading.current_thread().name)
    return "/ships/"


@jobs.job("test-pausing")
def pausing(user, progress):
    progress(0.5, "Halfway")
    halfway.set()
    may_end.wait(30)
    return "/ships/"


@jobs.job("test-failing")
def failing(user, progress, foreseen):
    raise RefusedError("The ship has gone.") if foreseen else KeyError("secret")


@pytest.fixture
def background(settings, monkeypatch, transactional_db):
    """Call it to wait for the jobs."""
    settings.JOBS_IN_BACKGROUND = True
    monkeypatch.setattr(jobs, "_threads", threads := jobs.ThreadPoolExecutor(thread_name_prefix="job"))
    runs.clear()
    yield threads.shutdown
    threads.shutdown()


def test_without_a_broker_a_job_runs_beside_the_request_and_shows_its_progress(background):
    client = signed_in(user := person("office"))
    url = jobs.start_job(pausing, title="Work", by=user).get_absolute_url()
    assert halfway.wait(30)
    assert client.get(url, HTTP_ACCEPT="application/json").json() == {
        "is_over": False,
        "done_pct": 50,
        "step": "Halfway",
    }
    may_end.set()
    background()
    assert client.get(url).url == "/ships/"


def test_a_job_that_a_stopped_server_left_is_taken_up_again(background):
    job = person("office").jobs.create(title="Work", function="test-counting", state="running")
    jobs.resume_jobs()
    background()
    job.refresh_from_db()
    assert (job.state, runs[0][:3]) == ("done", "job")


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("foreseen", "message"), [(True, "The ship has gone."), (False, "the server's log has the cause")]
)
def test_a_failed_job_says_why_and_no_more(foreseen, message):
    user = person("office")
    page = text_of(
        signed_in(user).get(jobs.start_job(failing, title="Work", by=user, foreseen=foreseen).get_absolute_url())
    )
    assert (message in page, "secret" in page) == (True, False)


@jobs.job("test-in-parts")
def in_parts(user, progress):
    return jobs.Parts(part, [(name, {"name": name}) for name in ("First", "Faulty", "Last")], "/ships/")


@jobs.job("test-part")
def part(user, progress, name):
    if name == "Faulty":
        raise KeyError("secret")
    runs.append(name)


def test_one_parts_failure_stops_no_other(background):
    job = jobs.start_job(in_parts, title="Work", by=person("office"))
    until(lambda: job.refresh_from_db() or job.is_over)
    assert (runs, job.state, job.done_pct) == (["First", "Last"], "failed", 100)
    assert job.step.startswith("1 of 3 failed, and the rest are done.\nFaulty: The program failed.")
    assert jobs.start_job(in_parts, title="Work", by=job.user) == job


class Killed(BaseException):
    """Nothing in a worker catches this, as nothing catches a kill."""


@jobs.job("test-in-many-parts")
def in_many_parts(user, progress, faulty=-1, deadly=-1):
    arguments = [(f"Ship {n}", {"number": n, "faulty": faulty, "deadly": deadly}) for n in range(40)]
    return jobs.Parts(numbered_part, arguments, "/ships/")


@jobs.job("test-numbered-part")
def numbered_part(user, progress, number, faulty, deadly):
    if number == faulty:
        raise RefusedError("The ship has gone.")
    if number == deadly:
        raise Killed
    runs.append(number)


def work_off(settings, monkeypatch, **arguments):
    """Be the only worker. Return the job, and its step after each message."""
    settings.JOBS_IN_BACKGROUND, queue, steps = True, [], []
    monkeypatch.setattr(jobs, "_dispatch", queue.extend)
    runs.clear()
    queue.append(job := person("office").jobs.create(title="Work", function="test-in-many-parts", arguments=arguments))
    while queue:
        message = queue.pop(0)
        try:
            jobs.run_job(str(message.pk))
        except Killed:
            Job.objects.filter(pk=message.pk).update(alive_at=timezone.now() - timedelta(hours=1))
            jobs.revive_jobs()
        job.refresh_from_db()
        steps.append(job.step)
    return job, steps


@pytest.mark.django_db
def test_many_parts_share_a_few_messages_and_a_faulty_one_stops_no_other(settings, monkeypatch):
    monkeypatch.setattr(jobs, "_LONGEST_BATCH_S", 3600)
    _, steps = work_off(settings, monkeypatch, faulty=13)
    assert runs == [number for number in range(40) if number != 13]
    assert steps[1:-1] == ["10 of 40 done", "20 of 40 done", "30 of 40 done"]
    assert steps[-1] == "1 of 40 failed, and the rest are done.\nShip 13: The ship has gone."


@pytest.mark.django_db
def test_a_part_that_kills_its_worker_costs_only_itself(settings, monkeypatch):
    job, _ = work_off(settings, monkeypatch, faulty=11, deadly=13)
    assert set(runs) == set(range(40)) - {11, 13}
    assert job.step.startswith(
        "2 of 40 failed, and the rest are done.\nShip 11: The ship has gone.\nShip 13: It was cut"
    )


@pytest.mark.django_db
def test_a_slow_batch_hands_back_its_rest_so_that_progress_moves(settings, monkeypatch):
    monkeypatch.setattr(jobs, "_LONGEST_BATCH_S", -1)
    job, steps = work_off(settings, monkeypatch)
    assert (sorted(runs), job.state, job.parts.count()) == (list(range(40)), "done", 0)
    assert steps[1:-1] == [f"{done} of 40 done" for done in range(1, 40)]


@pytest.mark.django_db
def test_a_task_that_keeps_killing_its_worker_is_given_up():
    runs.clear()
    job = person("office").jobs.create(title="Work", function="test-counting", attempts=jobs.MOST_ATTEMPTS)
    jobs.run_job(str(job.pk))
    job.refresh_from_db()
    assert (job.state, "cut off 3 times" in job.step, runs) == ("failed", True, [])


def test_only_a_job_that_shows_no_life_is_taken_up_again(background):
    user, function = person("office"), "test-counting"
    for quiet_s in (5, 65):
        alive_at = timezone.now() - timedelta(seconds=quiet_s)
        user.jobs.create(title=str(quiet_s), function=function, state="running", alive_at=alive_at)
    jobs.revive_jobs()
    background()
    assert dict(user.jobs.values_list("title", "state")) == {"5": "running", "65": "done"}
