"""PostgreSQL, Redis and Celery's real worker."""

import os
import signal

import pytest

from scripts.services import until
from tests.operations.actions import IN_A_RESULT, IN_A_SAVE, TOTALS, assert_is_imported_once, previewed

SEND = "import django, sys, mrv.celery; django.setup(); from fleet.infrastructure import jobs; "


def co2_t(site):
    assert site.ended(site.ok(TOTALS)["job"])["state"] == "done"
    totals = site.ok(TOTALS)
    assert (totals["due"], totals["job"]) == (0, None)
    return [row["co2_t"] for row in site.ok("fleet/2025/")["results"]]


def as_if_a_minute_had_passed(site):
    script = SEND + "from django.conf import settings; settings.JOB_STALL_S = 0; jobs.revive_jobs()"
    assert site.python("-c", script).returncode == 0


def test_a_fleets_year_is_spread_over_workers_and_gives_what_one_server_does(cluster, new_site):
    cluster.serve().trap(IN_A_RESULT)
    job = cluster.ok(TOTALS)["job"]
    worker = cluster.start("worker", "--processes", 2)
    assert os.getpgid(cluster.caught()) == worker.pid
    # One ship is held, and the other process does the rest.
    until(lambda: cluster.ok(f"jobs/{job['id']}/")["step"] == "2 of 3 done")
    totals = cluster.ok(TOTALS)
    assert (totals["due"], totals["co2_t"], totals["job"]["done_pct"]) == (1, None, 66)
    cluster.release()
    cluster.ended(job)
    rows = cluster.ok("fleet/2025/")["results"]
    assert [row["co2_t"] for row in rows] == pytest.approx(co2_t(new_site("sqlite").serve()), rel=1e-12)


def test_an_import_is_done_once_though_its_worker_is_killed_and_its_task_comes_again(cluster):
    worker = cluster.serve().start("worker", "--processes", 2)
    confirm = previewed(cluster)
    cluster.trap(IN_A_SAVE)
    job = cluster.ok(confirm, {})["job"]
    held = cluster.caught()
    again = ("-c", SEND + "[jobs.run_job.delay(sys.argv[1]) for _ in range(2)]", job["id"])
    assert cluster.python(*again).returncode == 0
    assert os.getpgid(held) == worker.pid
    os.kill(held, signal.SIGKILL)
    cluster.release()
    as_if_a_minute_had_passed(cluster)
    assert cluster.ended(job)["state"] == "done"
    assert cluster.python(*again).returncode == 0
    co2_t(cluster)  # behind those in the queue
    assert_is_imported_once(cluster)


def test_with_the_broker_down_the_server_does_the_work_and_the_worker_comes_back(cluster, redis):
    worker = cluster.serve().start("worker", "--processes", 1)
    confirm = previewed(cluster)
    assert cluster.ok("/health/") == {"status": "ok", "database": True, "disk": True, "broker": True}
    redis.stop()
    assert (cluster.ok("/health/")["status"], all(co2_t(cluster))) == ("degraded", True)
    redis.start()
    cluster.trap(IN_A_SAVE)
    job = cluster.ok(confirm, {})["job"]
    assert os.getpgid(cluster.caught()) == worker.pid
    cluster.release()
    cluster.ended(job)
    assert_is_imported_once(cluster)
    assert ("cannot be reached" in cluster.log, redis.password in cluster.log) == (True, False)


def test_a_task_that_the_broker_lost_is_done_all_the_same(new_site, redis):
    site = new_site("postgresql", CELERY_BROKER_URL=redis.url).serve()
    job = site.ok(TOTALS)["job"]
    redis.stop()
    redis.start()
    assert (site.ended(job)["state"], site.ok(TOTALS)["due"]) == ("done", 0)


def test_a_worker_needs_a_broker(new_site):
    assert "CELERY_BROKER_URL is not set" in new_site("sqlite", is_empty=True).run("worker", status=2)
