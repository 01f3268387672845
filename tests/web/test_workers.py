"""Several processes on one ledger, behind the manual's own nginx configuration."""

import json
import re
import shutil
import socket
import ssl
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from pathlib import Path

import httpx
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from fastapi.testclient import TestClient

from api.server.application import create_app
from api.serving import limits
from api.web import sessions
from domain.access import Holder
from ledger import Ledger
from ledger.scratch import Scratch
from tests.postgres import postgres  # noqa: F401
from tests.web.market import csrf_in

MANUAL = Path(__file__).parents[2] / "docs" / "reference" / "deployment.md"
PARTY = ("parties.csv", b"participant,name,role\nGEN,Generator,generator\n")


def signed_in(app):
    client = TestClient(app)
    client.get(f"/sign-in/{app.state.sessions.new_link(Holder('operator'))}", follow_redirects=False)
    return client


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_sign_in_and_a_preview_survive_a_restart(vwem, database, request, monkeypatch):
    monkeypatch.setenv("VWEM_SCRATCH", str(vwem.folder))
    location = vwem.location if database == "sqlite" else request.getfixturevalue("postgres").new_database()
    with Ledger(location) as ledger:
        client = signed_in(create_app(ledger))
        csrf = csrf_in(client.get("/import"))
        preview = client.post("/import", data={"csrf": csrf}, files={"files": PARTY}).url.path
    with Ledger(location) as ledger:
        later = TestClient(create_app(ledger), cookies=client.cookies)
        assert later.post(preview, data={"csrf": csrf, "seen": 0}).status_code == 200
        assert ledger.facts("participants")[0]["name"] == "Generator"


@pytest.mark.parametrize(("hours", "status"), [([1.9], 200), ([2.1], 303), ([1.9] * 6, 200), ([1.9] * 7, 303)])
def test_a_sign_in_ends_when_idle_for_two_hours_or_after_twelve(ledger, monkeypatch, hours, status):
    client, now = signed_in(create_app(ledger)), time.time()
    monkeypatch.setattr(sessions, "time", lambda: now)
    for pause in hours:
        now += pause * 3_600
        answer = client.get("/do", follow_redirects=False)
    assert answer.status_code == status


def test_a_damaged_scratch_folder_is_done_without(tmp_path):
    (tmp_path / "shelves.db").write_bytes(b"not a database" * 100)
    scratch = Scratch(tmp_path)
    scratch.put("shelf", "key", b"value", 60)
    assert (scratch.get("shelf", "key"), scratch.is_shared()) == (b"value", False)


def certificate(folder):
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "ledger.example")])
    now = datetime.now(UTC)
    draft = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
    draft = draft.add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), False)
    (folder / "chain.pem").write_bytes(draft.sign(key, hashes.SHA256()).public_bytes(serialization.Encoding.PEM))
    pem = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    (folder / "key.pem").write_bytes(key.private_bytes(*pem))
    return ssl.create_default_context(cafile=folder / "chain.pem")


@contextmanager
def running(*command, **options):
    with subprocess.Popen([*map(str, command)], text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def nginx(folder, backend):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    (site,) = re.findall("```nginx\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)
    site = site.replace("listen 443", f"listen 127.0.0.1:{port}").replace("http://127.0.0.1:8000", backend)
    site = site.replace("/etc/ssl/ledger.example", str(folder))
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    places = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    own = f"daemon off; master_process off; pid {folder}/pid; events {{}} http {{ access_log off; {places} {site} }}"
    (folder / "nginx.conf").write_text(own)
    program = shutil.which("nginx") or "/usr/sbin/nginx"
    return f"https://127.0.0.1:{port}", running(program, "-e", "stderr", "-c", folder / "nginx.conf")


def wait_until_ready(client):
    for _ in range(1_200):
        with suppress(httpx.TransportError):
            if client.get("/ready").status_code == 200:
                return
        time.sleep(0.1)
    pytest.fail("The server never became ready.")


def test_two_workers_behind_nginx(vwem, tmp_path):
    token = vwem("token", "create", "--role", "operator").out.strip()
    trust, log = certificate(tmp_path), tmp_path / "requests.log"
    serve = [
        sys.executable,
        "-m",
        "api",
        "--ledger",
        vwem.location,
        "serve",
        "--port",
        0,
        "--workers",
        2,
        "--access-log",
    ]
    with log.open("w") as errors, running(*serve, stdout=subprocess.PIPE, stderr=errors) as server:
        address, proxy = nginx(tmp_path, re.search(r"http://[0-9.:]+", server.stdout.readline())[0])
        with proxy, httpx.Client(base_url=address, verify=trust, trust_env=False, timeout=120) as client:
            wait_until_ready(client)
            form = {"csrf": csrf_in(client.get("/sign-in"))}
            entered = client.post("/sign-in", data=form | {"token": token})
            assert (
                "Secure" in entered.headers["set-cookie"] and "max-age" in entered.headers["strict-transport-security"]
            )
            assert {client.get("/do").status_code for _ in range(10)} == {200}  # nginx opens a connection for each

            client.cookies.delete(sessions.COOKIE)
            tries = [client.post("/sign-in", data=form | {"token": "x"}) for _ in range(limits.FAILED_SIGN_INS + 1)]
            assert [each.status_code for each in tries] == [401] * limits.FAILED_SIGN_INS + [429]

            assert (client.get("/health").status_code, client.get("/api/v1/metrics").status_code) == (200, 401)
            metrics = client.get("/api/v1/metrics", headers={"Authorization": f"Bearer {token}"}).text
            assert 'vwem_requests_total{method="GET",route="/do",status="200"} 10.0' in metrics
    lines = [json.loads(line) for line in log.read_text().splitlines() if line.startswith("{")]
    assert [line["role"] for line in lines if line["route"] == "/do"] == ["operator"] * 10
    assert token not in log.read_text()
