"""Each task against its three doors."""

import pytest

from api.cli import application
from api.http.task_routes import BY_HAND, route_of
from api.server.application import all_routes
from api.tasks import index
from api.tasks.index import TASKS
from tests.web.market import INVOICE

ONLY_AT_THE_COMMAND_LINE = {"copy", "demo", "keygen", "reindex", "serve", "start"}


def test_the_index_finds_every_task():
    tasks = [index.load(name) for name in index.listed()]
    assert {task.name for task in tasks} == {
        name for name, task in TASKS.items() if task.function.__module__.startswith("api.tasks")
    }
    assert [(task.title, task.summary) for task in tasks] == [
        (each.title, each.summary) for each in index.listed().values()
    ]


def test_each_task_has_three_doors():
    routes = {
        (method, route.path) for group in all_routes() for route in group.router.routes for method in route.methods
    }
    assert not [name for name in index.listed() if index.load(name).only_local]
    assert set(index.listed("api.cli.local")) - set(index.listed()) == ONLY_AT_THE_COMMAND_LINE
    for task in index.served_tasks():
        assert ("GET", "/do/" + task.name.replace(" ", "/")) in routes
        assert not task.page or ("GET", task.page) in routes, task.name
        if task.route != BY_HAND:
            method, path = route_of(task)
            assert (method, f"/api/v1{path}") in routes


@pytest.mark.parametrize("lang", ["vi", "en"])
def test_each_command_has_its_help(vwem, lang):
    assert application().info.help
    for name in index.listed():
        shown = vwem(*name.split(), "--help", "--lang", lang).out
        assert ("Cách dùng" if lang == "vi" else "Usage") in shown, name


def test_each_plain_page_opens_for_its_roles_alone(shared_site):
    for role in ("operator", "auditor", "participant"):
        client = shared_site.console(role)
        for task in index.served_tasks():
            status = client.get("/do/" + task.name.replace(" ", "/")).status_code
            assert status in ((200, 404, 422) if role in task.roles else (403,)), (role, task.name)


def test_the_three_doors_give_one_answer(site, vwem):
    client = site.console("operator")
    form = {"csrf": client.csrf, "once": "a", "number": INVOICE, "amount": "1.250.000"}
    owed = vwem("balance", INVOICE, "--json").json()
    assert client.post("/do/pay", data=form).status_code == 200
    assert client.post("/do/pay", data=form).status_code == 409  # a second click pays nothing more
    after = site.api("operator").get(f"/api/v1/invoices/{INVOICE}/balance").json()
    assert after["principal"] + after["interest"] == owed["principal"] + owed["interest"] - 1_250_000


def test_a_problem_follows_accept_language_and_keeps_its_code(shared_site):
    client = shared_site.api("participant")
    english = client.get("/api/v1/invoices/X/balance").json()
    vietnamese = client.get("/api/v1/invoices/X/balance", headers={"Accept-Language": "vi"}).json()
    assert english["detail"] == "There is no invoice 'X' of yours."
    assert "hóa đơn" in vietnamese["detail"]
    assert (vietnamese["code"], vietnamese["values"]) == (english["code"], {"number": "X"})
