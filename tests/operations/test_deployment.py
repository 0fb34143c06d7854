"""The files in deploy/, the recipe in the docs, and the connections to other servers."""

import http.client
import json
import os
import re
import shlex
import shutil
import sqlite3
import ssl
import stat
import subprocess
from contextlib import closing, contextmanager
from types import SimpleNamespace
from urllib.parse import urlsplit

import psycopg
import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from scripts.services import NotInstalledError, free_port, program, until
from tests.operations.site import ROOT
from tests.support.ships import write_ship
from tests.support.stored import VOYAGES

PUBLIC = {"MRV_PUBLIC_URL": "https://mrv.example.com"}
HAS_BROKER = "import django; django.setup(); from fleet.web.health import _has_broker; print(_has_broker())"


def installed(name):
    try:
        return program(name)
    except NotInstalledError as error:
        (pytest.fail if os.environ.get("MRV_TEST_NEEDS_SERVICES") else pytest.skip)(str(error))


def certificate(folder, name="IP:127.0.0.1"):
    """A certificate that has signed itself, and its key."""
    files = folder / "certificate.pem", folder / "key.pem"
    command = shlex.split("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext")
    command += [f"subjectAltName={name}", "-out", files[0], "-keyout", files[1]]
    subprocess.run(command, check=True, capture_output=True)
    return files


@contextmanager
def listening(command, port):
    def is_up():
        with closing(http.client.HTTPConnection("127.0.0.1", port)) as probe:
            try:
                probe.connect()
            except OSError:
                assert process.poll() is None
                return False
            return True

    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL) as process:
        try:
            until(is_up, command[0])
            yield
        finally:
            process.terminate()


def ask(connection, method, path, **headers):
    with closing(connection):
        connection.request(method, path, headers={name.replace("_", "-"): value for name, value in headers.items()})
        answer = connection.getresponse()
        return SimpleNamespace(status=answer.status, headers=answer.headers, text=answer.read().decode())


def direct(site):
    return http.client.HTTPConnection(urlsplit(site.address).netloc)


@pytest.mark.parametrize("has_data", [False, True])
def test_in_a_folder_that_is_open_to_all_the_data_is_not(new_site, has_data):
    site = new_site("sqlite", is_empty=True)
    if has_data:
        shutil.unpack_archive(ROOT / "tests/formats/1/data.zip", site.folder)
    for path in (site.folder, *site.folder.iterdir()):
        path.chmod(0o755)
    site.serve()
    with closing(sqlite3.connect(site.folder / "mrv.sqlite3")) as database:
        database.execute("SELECT * FROM fleet_user")
        modes = {path.name: stat.S_IMODE(path.stat().st_mode) for path in site.folder.iterdir() if path.name != "log"}
    assert modes.keys() >= {"mrv.sqlite3", "mrv.sqlite3-wal", "secret-key"}
    assert [name for name, mode in modes.items() if mode & 0o077] == []


@pytest.mark.parametrize(
    ("name", "is_trusted", "connects"),
    [("IP:127.0.0.1", True, True), ("IP:127.0.0.1", False, False), ("DNS:other.example.com", True, False)],
)
def test_a_broker_behind_tls_must_show_a_trusted_certificate_of_its_own(new_site, tmp_path, name, is_trusted, connects):
    (public, key), port = certificate(tmp_path, name), free_port()
    command = [installed("redis-server"), "--bind", "127.0.0.1", "--port", 0, "--tls-port", port, "--save", ""]
    command += ["--tls-cert-file", public, "--tls-key-file", key, "--tls-auth-clients", "no", "--requirepass", "hush"]
    url = f"rediss://:hush@127.0.0.1:{port}/0" + (f"?ssl_ca_certs={public}" if is_trusted else "")
    with listening(command, port):
        done = new_site("sqlite", is_empty=True, CELERY_BROKER_URL=url).python("-c", HAS_BROKER)
    assert done.stdout.strip() == str(connects), done.stderr


def test_a_brokers_password_may_hold_any_mark(new_site):
    port = free_port()
    command = [installed("redis-server"), "--bind", "127.0.0.1", "--port", port, "--save", "", "--requirepass", "a#b/c"]
    site = new_site("sqlite", is_empty=True, CELERY_BROKER_URL=f"redis://:a#b/c@127.0.0.1:{port}/0")
    with listening(command, port):
        assert site.python("-c", HAS_BROKER).stdout.strip() == "True"


@pytest.mark.filterwarnings("ignore:.*(login_data|AUTH)")
def test_a_mail_password_may_hold_any_mark(new_site):
    accounts, port = set(), free_port()

    def check(server, session, envelope, mechanism, account):
        accounts.add((account.login, account.password))
        return AuthResult(success=True)

    mail_server = Controller(object(), "127.0.0.1", port, authenticator=check, auth_require_tls=False)
    mail_server.start()
    try:
        url = f"smtp://desk@example.com:hush#a/b?c@d+[e]%23@127.0.0.1:{port}"
        new_site("sqlite", EMAIL_URL=url, **PUBLIC).run("remind")
    finally:
        mail_server.stop()
    assert accounts == {(b"desk@example.com", b"hush#a/b?c@d+[e]#")}


@pytest.mark.parametrize(
    ("variable", "scheme"), [("EMAIL_URL", "smtp"), ("DATABASE_URL", "postgres"), ("CELERY_BROKER_URL", "redis")]
)
def test_an_address_that_cannot_be_read_does_not_show_its_password(new_site, variable, scheme):
    site = new_site("sqlite", is_empty=True, **PUBLIC, **{variable: f"{scheme}://mrv:hush/x?a=b@127.0.0.1/0"})
    output = site.run("remind", status=2)
    assert (f"{variable} cannot be read" in output, "hush" in output) == (True, False)


def test_the_installed_command_passes_on_each_setting_as_it_is_written(tmp_path):
    settings = {
        "DATABASE_URL": "postgres://mrv:a$b;c@db/mrv?sslmode=require&connect_timeout=5",
        "MRV_EMAIL_FROM": "Our Line <mrv@example.com>",
        "EMAIL_URL": "smtp://mrv:`x`#y=",
    }
    lines = ["# A comment = none", "", "DATABASE_URL={DATABASE_URL}", 'MRV_EMAIL_FROM="{MRV_EMAIL_FROM}"']
    (tmp_path / "env").write_text("\n".join([*lines, "EMAIL_URL={EMAIL_URL}"]).format(**settings))
    script = (ROOT / "deploy/mrv").read_text().replace("/etc/ship-mrv.env", shlex.quote(str(tmp_path / "env")))
    script = script.replace("runuser -u mrv -- /opt/ship-mrv/bin/mrv", "printenv")
    done = subprocess.run(["sh", "-c", script, "mrv", *settings], capture_output=True, text=True)
    assert done.stdout.splitlines() == list(settings.values()), done.stderr


def test_the_sqlite_file_that_is_left_after_a_move_is_not_backed_up_by_mistake(new_site, postgresql, tmp_path):
    site = new_site("sqlite")
    assert "from the SQLite database" in site.run("backup", tmp_path / "before.zip")
    site.environment["DATABASE_URL"] = postgresql.new_database()
    site.run("restore", tmp_path / "before.zip")
    site.serve()
    del site.environment["DATABASE_URL"]
    assert "DATABASE_URL is not set" in site.run("backup", tmp_path / "after.zip", status=2)
    assert not (tmp_path / "after.zip").exists()


def test_a_database_in_ascii_is_refused_and_the_recipe_makes_one_that_holds_any_name(new_site, postgresql, tmp_path):
    with psycopg.connect(postgresql.url(), autocommit=True) as connection:
        connection.execute("CREATE DATABASE in_ascii TEMPLATE template0 ENCODING 'SQL_ASCII' LOCALE 'C'")
    folder = write_ship(tmp_path / "ship", ship={"name": "Göteborg"}, **VOYAGES)
    site = new_site("sqlite", is_empty=True, DATABASE_URL=postgresql.url("in_ascii"))
    assert "--encoding UTF8" in site.run("import", folder, status=2)

    options = re.search(r"createdb (.*) mrv\n", (ROOT / "docs/admin/deployment.md").read_text())[1].split()
    subprocess.run([postgresql.bin / "createdb", "--maintenance-db", postgresql.url(), *options, "recipe"], check=True)
    site.environment["DATABASE_URL"] = postgresql.url("recipe")
    assert "Göteborg" in site.run("import", folder)


def test_a_server_clears_expired_sessions_and_lets_browsers_keep_static_files(new_site):
    site = new_site("sqlite")
    with closing(sqlite3.connect(site.folder / "mrv.sqlite3", isolation_level=None)) as database:
        database.execute("INSERT INTO django_session VALUES ('old', '', '2020-01-01'), ('live', '', '2999-01-01')")
        site.serve()
        stylesheet = re.search(r'href="(/static/\S+css)"', ask(direct(site), "GET", "/sign-in/").text)[1]
        assert "immutable" in ask(direct(site), "GET", stylesheet).headers["Cache-Control"]
        keys = "SELECT session_key FROM django_session"
        until(lambda: database.execute(keys).fetchall() == [("live",)], "the clearing of sessions")


def assert_explains_too_large(connect):
    size = str(300 * 2**20)
    page = ask(connect(), "POST", "/uploads/", Content_Length=size)
    assert (page.status, page.headers.get_content_type()) == (413, "text/html")
    assert "250 MB" in page.text
    answer = ask(connect(), "POST", "/api/v1/uploads/", Content_Length=size)
    assert (answer.status, json.loads(answer.text)["code"]) == (413, "too_large")


def test_an_upload_that_is_too_large_gets_a_page_or_json(new_site):
    site = new_site("sqlite", is_empty=True).serve()
    assert_explains_too_large(lambda: direct(site))


def test_nginx_redirects_http_and_passes_on_the_rest(new_site, tmp_path):
    site = new_site("sqlite", is_empty=True, **PUBLIC).serve()
    (public, key), plain_port, port = certificate(tmp_path), free_port(), free_port()
    servers = (ROOT / "deploy/nginx.conf").read_text()
    for usual, here in {
        "listen 80": f"listen 127.0.0.1:{plain_port}",
        "listen 443": f"listen 127.0.0.1:{port}",
        "127.0.0.1:8000": urlsplit(site.address).netloc,
        "/etc/ssl/mrv/fullchain.pem": public,
        "/etc/ssl/mrv/privkey.pem": key,
    }.items():
        servers = servers.replace(usual, str(here))
    scratch = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    main = f"daemon off; master_process off; pid pid; events {{}} http {{ access_log off; {scratch}\n{servers} }}"
    (tmp_path / "nginx.conf").write_text(main)

    def secure():
        return http.client.HTTPSConnection("127.0.0.1", port, context=ssl.create_default_context(cafile=public))

    with listening([installed("nginx"), "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"], port):
        assert ask(secure(), "GET", "/sign-in/", Host="mrv.example.com").status == 200
        moved = ask(http.client.HTTPConnection("127.0.0.1", plain_port), "GET", "/ships/?q=a")
        assert (moved.status, moved.headers["Location"]) == (301, "https://mrv.example.com/ships/?q=a")
        assert_explains_too_large(secure)
