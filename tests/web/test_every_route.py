"""Every route and page, with every role. One that is made by hand fails here until it is listed."""

import hashlib
from typing import NamedTuple

import pytest

from api.http.task_routes import BY_HAND, route_of
from api.server.application import all_routes
from api.serving.guard import rule_of
from api.tasks.index import served_tasks
from tests.web.leaks import foreign_names
from tests.web.market import DAY, INVOICE, METER, MONTH, OWNER, PLANT, UNIT, readings

INSIDE, PARTIES = "operator auditor regulator", "operator participant"
ALL = f"{INSIDE} participant"
FEEDS_ROUTES = ("GET /me", "GET /head", "POST /imports", "POST /facts")
FOR_THE_PUBLIC = ("GET /public", "GET /api/v1/public", "GET /api/v1/public/report")
OPERATOR, PUBLIC = "operator", ""
WALKED_ELSEWHERE = ("/do", "/health", "/ready", "/api/v1/metrics")


class Call(NamedTuple):
    route: str
    roles: str
    query: str = ""
    json: dict | None = None
    form: dict | None = None
    files: dict | None = None
    status: int | None = None  # where it is refused for a reason other than the role


PLACES = {
    "span": DAY, "month": MONTH, "table": "plant_periods", "position": 1, "number:path": INVOICE, "step": "escalate",
    "dispute": "DSP-0001", "name": "DSP-0001", "digest": hashlib.sha256(OWNER.encode()).hexdigest(), "code": "x",
}  # fmt: skip
FIGURE = f"subject={PLANT}&date={DAY}&period=20&figure=rsmp"
CHARGE = f"span={MONTH}&seller={OWNER}&buyer=MUADIEN&plant={PLANT}&line=rsmp"
CLAIM = {"target": INVOICE, "amount": "7", "reason": "Too low", "by": OWNER}
EVENT = {"event": "E1", "step": "declare", "kind": "startup", "subject": UNIT, "start": f"{DAY}T01:00"}
FIX, THEIRS = ("fix.csv", readings(METER, 21, 5)), ("ours.csv", f"plant,date,period,qmq\n{PLANT},{DAY},1,5\n".encode())
API = [
    Call("GET /me", ALL),
    Call("GET /head", ALL),
    Call("GET /events", ALL, "limit=1000"),
    Call("GET /events/{position}", ALL),
    Call("GET /history/{table}", ALL, status=404),
    Call("GET /settlements/{span}", ALL),
    Call("GET /settlements/{span}/{table}", ALL),
    Call("GET /explanations/figure", ALL, FIGURE),
    Call("GET /explanations/charge", ALL, CHARGE),
    Call("GET /explanations/invoice", ALL, f"number={INVOICE}&line=rsmp"),
    Call("GET /invoices", ALL),
    Call("GET /invoices/{number:path}", ALL),
    Call("GET /invoices/{number:path}/balance", ALL),
    Call("GET /invoices/{number:path}/file", ALL, "format=xml"),
    Call("GET /balances", ALL),
    Call("GET /statements/{span}", ALL),
    Call("GET /statements/{span}/file", ALL, f"party={PLANT}"),
    Call("GET /disputes", ALL),
    Call("GET /disputes/{dispute}", ALL),
    Call("GET /disputes/{dispute}/worth", ALL),
    Call("GET /disputes/{dispute}/evidence/{digest}", ALL),
    Call("GET /confirmations/{span}", ALL),
    Call("GET /duties", ALL),
    Call("GET /differences/{span}", ALL, "from={issued_at}"),
    Call("GET /checks/{span}", ALL),
    Call("GET /audit", INSIDE),
    Call("GET /bundles/{month}", INSIDE),
    Call("POST /reconciliations/{span}", ALL, files={"file": THEIRS}),
    Call("POST /statements/{span}/objection", PARTIES, json={"by": OWNER, "reason": "Period 3"}),
    Call("POST /statements/{span}/acceptance", PARTIES, json={"by": OWNER}),
    Call("POST /statements/{span}/publication", OPERATOR, json={"final": True, "parties": [OWNER]}),
    Call("POST /disputes", PARTIES, form=CLAIM),
    Call("POST /disputes/{dispute}/evidence", PARTIES, files={"files": FIX}),
    Call("POST /disputes/{dispute}/proposal", PARTIES, files={"files": FIX}),
    Call("POST /disputes/{dispute}/steps/{step}", PARTIES, status=409),
    Call("POST /disputes/{dispute}/extension", OPERATOR, json={"until": "2099-01-01"}),
    Call("POST /disputes/{dispute}/resolution", OPERATOR, form={"outcome": "upheld"}),
    Call("POST /confirmations", PARTIES, json=EVENT),
    Call("POST /reviews/{month}", OPERATOR, json={"plant": PLANT}),
    Call("POST /imports", OPERATOR, files={"files": FIX}),
    Call("POST /facts", OPERATOR, json={"tables": {"calendar_days": [{"date": DAY, "working": "no"}]}}),
    Call("POST /issues/{month}", OPERATOR),
    Call("POST /invoices/{number:path}/payments", OPERATOR, json={"amount": 5}),
    Call("POST /payments/{position}/reversal", OPERATOR, json={"reason": "Wrong invoice"}, status=404),
]
PAGES = [
    *(Call(f"GET {path}", PUBLIC) for path in ("/docs", "/openapi.json", "/api/v1/docs", "/api/v1/openapi.json")),
    Call("GET /sign-in", PUBLIC),
    Call("GET /sign-in/{code}", PUBLIC, status=303),
    Call("GET /language", PUBLIC, "to=en"),
    Call("POST /sign-in", PUBLIC, status=403),
    *(Call(f"GET /{path}", ALL) for path in ("", "month/gaps", "month/audit", "month/deadlines", "merit-order", "log")),
    *(Call(f"GET /{path}", ALL) for path in ("differences", "reconcile", "invoices", "statements", "confirmations")),
    *(Call(f"GET /{path}", ALL) for path in ("month", "money", "contracts")),
    Call("GET /contracts/amend", OPERATOR),
    Call("GET /day", ALL, f"subject=plant:{PLANT}&date={DAY}"),
    Call("GET /charges", ALL, f"span={MONTH}"),
    Call("GET /explain", ALL, FIGURE),
    Call("GET /explain/charge", ALL, CHARGE),
    Call("GET /explain/invoice", ALL, f"number={INVOICE}&line=rsmp"),
    Call("GET /invoice", ALL, f"number={INVOICE}"),
    Call("GET /log/{position}", ALL),
    Call("GET /disputes", ALL),
    Call("GET /disputes/new", PARTIES, f"invoice={INVOICE}"),
    Call("GET /disputes/{name}", ALL),
    Call("GET /disputes/{name}/evidence/{digest}", ALL),
    Call("GET /download/table", ALL, f"span={MONTH}&table=charges"),
    Call("GET /download/invoice", ALL, f"number={INVOICE}&format=xlsx"),
    Call("GET /download/statement", ALL, f"span={DAY}&party={OWNER}&format=xlsx"),
    Call("GET /download/templates", ALL),
    Call("GET /download/audit", INSIDE, f"month={MONTH}"),
    Call("GET /audit", INSIDE),
    Call("GET /surveillance", INSIDE),
    Call("GET /month/checklist", INSIDE),
    Call("GET /invoices/issue", OPERATOR, f"month={MONTH}"),
    Call("GET /import", OPERATOR),
    Call("GET /import/{name}", OPERATOR, status=404),
    Call("POST /import", OPERATOR, files={"files": FIX}),
    Call("POST /import/{name}", OPERATOR, form={"seen": "1"}, status=404),
    Call("POST /import/{name}/answers", OPERATOR, status=404),
    *(Call(f"GET /{path}", OPERATOR) for path in ("start", "check")),
    Call("POST /check", OPERATOR, files={"files": FIX}, status=422),
    *(Call(route, OPERATOR, status=404) for route in ("GET /check/{name}", "POST /check/{name}")),
    Call("POST /check/{name}/trust", OPERATOR, status=404),
    *(Call(f"GET /reconcile/{{name}}{path}", ALL, status=404) for path in ("", "/report")),
    Call("POST /reconcile/{name}/letter", PARTIES, status=404),
    Call("POST /reconcile/{name}/interpretation", OPERATOR, status=404),
    Call("POST /reconcile", ALL, form={"span": DAY}, files={"file": THEIRS}),
    Call("POST /statements/answer", PARTIES, form={"span": DAY, "by": OWNER, "step": "accept"}),
    Call("POST /statements", OPERATOR, form={"span": "11/02/2026"}),
    Call("POST /confirmations", PARTIES, form=EVENT | {"end": ""}),
    Call("POST /disputes", PARTIES, form=CLAIM | {"date": ""}),
    Call("GET /bank", PARTIES),
    Call("POST /bank", PARTIES, form={"party": OWNER}, files={"file": ("a.csv", "date,debit,credit,description")}),
    Call("POST /disputes/{name}", PARTIES, form={"step": "evidence"}, files={"files": FIX}),
    Call("POST /disputes/{name}/extension", OPERATOR, form={"until": "2099-01-01"}),
    Call("POST /disputes/{name}/resolution", OPERATOR, form={"outcome": "rejected"}),
    Call("POST /invoices", OPERATOR, form={"month": MONTH, "date": ""}),
    Call("POST /invoice", OPERATOR, form={"number": INVOICE, "amount": "1,000", "once": "a"}),
    Call("GET /schedule", ALL),
    Call("GET /water", ALL),
    Call("GET /story", INSIDE, f"month={MONTH}"),
    Call("GET /open", INSIDE),
    Call("POST /open", INSIDE, files={"file": FIX}, status=422),
    Call("POST /open/close", INSIDE),
    Call("POST /sign-out", ALL),
]


def send(client, call, market, prefix="", **form):
    method, path = call.route.split()
    for place, value in PLACES.items():
        path = path.replace(f"{{{place}}}", str(value))
    address = f"{prefix}{path}?{call.query.format(issued_at=market.issued_at)}"
    fields = (call.form or {}) | form if method == "POST" else None
    return client.request(method, address, json=call.json, data=fields or None, files=call.files)


def test_every_route_is_listed_here():
    routes = [route for group in all_routes() for route in group.router.routes]
    listed = [call.route.replace(" ", " /api/v1") for call in API] + [call.route for call in PAGES]
    served = {f"{method} {route.path}" for route in routes for method in route.methods}
    of_tasks = {"{} /api/v1{}".format(*route_of(task)) for task in served_tasks() if task.route != BY_HAND}
    listed += FOR_THE_PUBLIC
    assert set(listed) <= served
    assert [
        route for route in served - of_tasks - set(listed) if not route.split()[1].startswith(WALKED_ELSEWHERE)
    ] == []


@pytest.mark.parametrize("token", ["", "nonsense", "vwem_" + "0" * 12 + "_" + "0" * 64])
def test_the_api_gives_a_stranger_nothing(shared_site, market, token):
    client = shared_site.api(token) if token else shared_site.anyone()
    for call in API:
        response = send(client, call, market, "/api/v1")
        assert (response.status_code, response.headers["www-authenticate"]) == (401, "Bearer"), call.route
        assert response.headers["content-type"] == "application/problem+json"


def test_the_console_sends_a_stranger_to_sign_in(shared_site, market):
    for client in (shared_site.anyone(), shared_site.api("operator")):
        for call in (call for call in PAGES if call.roles):
            assert send(client, call, market).headers["location"].startswith("/sign-in?next="), call.route


@pytest.mark.parametrize("role", ALL.split())
@pytest.mark.parametrize("calls", [API, PAGES], ids=["api", "pages"])
def test_each_role_does_what_it_may_and_no_more(site, shared_site, market, calls, role):
    site.app.state.service.cache = shared_site.app.state.service.cache  # its keys hold the chain's hash, so it is safe
    client, foreign = site.api(role) if calls is API else site.console(role), foreign_names(market, PLANT)
    for call in calls:
        before, form = site.position(), {"csrf": client.csrf} if calls is PAGES else {}
        response = send(client, call, market, "/api/v1" if calls is API else "", **form)
        expected = [call.status] if call.status else [200, 201, 303]
        assert response.status_code in (expected if role in (call.roles or ALL) else [403]), (call.route, response.text)
        if role in ("auditor", "regulator") or response.status_code >= 400 or call.route.startswith("GET"):
            assert site.position() == before, call.route
        if role == "participant":
            assert not foreign(response), call.route
        elif site.position() > before:
            assert site.ledger.event(site.position()).stamp.recorder.startswith("the operator, operator (token ")


def test_a_feed_may_only_import(site, market):
    client = site.api("feed")
    assert {call.route for call in API if send(client, call, market, "/api/v1").status_code != 403} <= {*FEEDS_ROUTES}


def test_only_the_listed_routes_need_no_token():
    routes = (route for group in all_routes() for route in group.router.routes if not rule_of(route.endpoint).roles)
    assert {f"{method} {route.path}" for route in routes for method in route.methods} == {
        *(call.route for call in PAGES if not call.roles), *FOR_THE_PUBLIC, "GET /health", "GET /ready"
    }  # fmt: skip


def test_no_form_is_taken_without_its_token(shared_site, market):
    client, other = shared_site.console("operator"), shared_site.console("operator")
    for call in (call for call in PAGES if call.route.startswith("POST")):
        for form in ({}, {"csrf": "đ"}, {"csrf": other.csrf}):
            assert send(client, call, market, **form).status_code == 403, call.route
    client.headers["Sec-Fetch-Site"] = "cross-site"
    assert client.post("/sign-out", data={"csrf": client.csrf}).status_code == 403
