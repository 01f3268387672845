"""A bundle in the console. The first release's is of a ledger that has another month too."""

import re
from pathlib import Path

import pytest
from starlette.testclient import TestClient

from api.server import running
from api.server.application import create_app
from api.web.menu import MENU
from domain.access import Holder
from tests.web.market import csrf_in

FROZEN = Path(__file__).parents[1] / "frozen"
BUNDLE = FROZEN / "format-1.zip"
NEED_THE_CALENDAR = ("/confirmations", "/do/calendar")  # whose days the first release left out
PAGES = (
    "/disputes/DSP-0001",
    "/story",
    "/invoice?number=SUN-000002",
    "/explain/invoice?number=SUN-000002&line=rsmp",
    "/audit?as_of=300",
)


def signed_in(app, role):
    client = TestClient(app, headers={"Accept-Language": "en"})
    client.get("/sign-in/" + app.state.sessions.new_link(Holder(role)))
    client.csrf = csrf_in(client.get("/open"))
    return client


def drop(client, content, **form):
    return client.post("/open", data={"csrf": client.csrf, **form}, files={"file": ("bundle.zip", content)})


@pytest.fixture
def operator(ledger):
    return signed_in(create_app(ledger), "operator")


def test_a_dropped_bundle_stands_in_for_the_ledger_until_it_is_closed(operator, ledger):
    assert "The audit passes" in drop(operator, BUNDLE.read_bytes()).text
    in_the_menu = [
        item.path for items in MENU.values() for item in items if "auditor" in item.roles and item.needs != "party"
    ]
    for path in (*in_the_menu, *PAGES):
        response = operator.get(path)
        assert (response.status_code == 200) != (path in NEED_THE_CALENDAR), path
        assert "This is the audit bundle" in response.text
        forms = set(re.findall(r'method="post" action="([^"?]+)', response.text))
        assert forms <= {"/sign-out", "/open", "/open/close", "/reconcile", "/check"}, path
    assert operator.post("/do/issue", data={"csrf": operator.csrf, "month": "2026-09"}).status_code == 403
    operator.app.state.bundles._in_memory.clear()  # as another of the server's processes finds it
    assert "SUN-000002" in operator.get("/invoices").text
    assert "audit bundle of" not in operator.post("/open/close", data={"csrf": operator.csrf}).text
    assert (ledger.head().position, list(ledger.context.scratch.files("bundles").iterdir())) == (0, [])


def test_what_does_not_verify_is_not_opened(operator):
    assert "not an audit bundle" in drop(operator, b"meter,date").text
    assert "was not opened" in drop(operator, BUNDLE.read_bytes(), expect="100:" + "0" * 64).text
    assert "audit bundle of" not in operator.get("/log").text


def test_the_command_serves_it_to_an_auditor(vwem, monkeypatch):
    served = []
    monkeypatch.setattr(running, "serve", lambda ledger, _, links, __: served.append((ledger, links)))
    assert "Passed" in vwem("open", BUNDLE, "--no-browser").out
    ((ledger, links),) = served
    assert links == [Holder("auditor")]
    assert "SUN-000002" in signed_in(create_app(ledger), "auditor").get("/invoices").text
    assert not vwem.location.exists()
