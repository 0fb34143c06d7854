"""Uploading files and confirming their import."""

import pytest

from fleet.access import access_to
from fleet.models import Job
from tests.support.ships import write_ship
from tests.support.stored import IMO
from voyages.imports.uploads import confirm_upload, start_upload


@pytest.fixture
def files(tmp_path_factory):
    def files(**folder):
        top = write_ship(tmp_path_factory.mktemp("ship"), **folder)
        return {path.relative_to(top).as_posix(): path.read_bytes() for path in top.rglob("*.*")}

    return files


def sent(user, files, *, to_ship=False, withdraw_missing=False):
    access = access_to(user, IMO) if to_ship else None
    upload, job = start_upload(files.items(), access=access, withdraw_missing=withdraw_missing, by=user)
    assert job.state == Job.State.DONE
    upload.refresh_from_db()
    return upload


def confirmed(upload):
    job = confirm_upload(upload, reason="From the ship", by=upload.by)
    assert job.state == Job.State.DONE
    upload.refresh_from_db()
    return job
