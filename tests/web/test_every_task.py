"""Every task's own route and plain page, with every role. A new task is walked with no change here."""

import re

import pytest

from api.http.task_routes import BY_HAND, route_of
from api.tasks.index import served_tasks
from domain.access import ACCESS_ROLES
from tests.web.leaks import foreign_names
from tests.web.market import PLANT
from tests.web.task_arguments import page_of, required_files, required_values

TASKS = served_tasks()
ROUTED = [task for task in TASKS if task.route != BY_HAND]
TURNED_BACK = {"probe": "\x01"}  # refused just after the role is checked, so that the task itself is not run


def by_route(client, task, **query):
    method, path = route_of(task)
    values, files = required_values(task), required_files(task)
    path = "/api/v1" + re.sub(r"\{(\w+)[:\w]*\}", lambda place: str(values.pop(place[1], 1)), path)
    for field in task.fields:
        if field.name in values and field.many:
            values[field.name] = [values[field.name]]
        if field.name in values and field.about.alias and method == "GET":
            values[field.about.alias] = values.pop(field.name)
    if method == "GET":
        return client.get(path, params=values | query)
    if any(field.is_file and not field.about.only_local for field in task.fields):
        return client.post(path, params=query, data=values, files=files or None)
    return client.post(path, params=query, json=values)


def by_page(client, task, **query):
    values = required_values(task)
    if task.output and task.output.required:
        values["format"] = task.output.about.writes.endings[0]
    if task.records or any(field.is_file for field in task.fields):
        form = values | {"csrf": getattr(client, "csrf", "")}
        return client.post(page_of(task), params=query, data=form, files=required_files(task) or None)
    return client.get(page_of(task), params=values | query)


def test_the_roles_of_every_task_keep_to_the_rules():
    for task in TASKS:
        assert task.roles, task.name  # what is public is served by hand, with no caller
        assert "auditor" not in task.roles or ("regulator" in task.roles and not task.records), task.name
        assert not (task.records and "regulator" in task.roles) or task.section == "oversight", task.name
    assert {task.name for task in TASKS if "feed" in task.roles} <= {"import", "head"}


@pytest.mark.parametrize("role", ACCESS_ROLES)
def test_each_role_is_let_in_to_its_own_tasks_and_no_others(shared_site, role):
    api = shared_site.api(role)
    console = None if role == "feed" else shared_site.console(role)
    for task in TASKS:
        expected = 400 if role in task.roles else 403
        if task in ROUTED:
            assert by_route(api, task, **TURNED_BACK).status_code == expected, task.name
        if console:
            assert by_page(console, task, **TURNED_BACK).status_code == expected, task.name


def test_the_public_is_let_in_to_none(shared_site):
    anyone = shared_site.anyone()
    assert {task.name for task in ROUTED if by_route(anyone, task).status_code != 401} == set()
    assert {task.name for task in TASKS if "/sign-in" not in by_page(anyone, task).headers["location"]} == set()


def test_a_participants_tasks_name_nobody_elses_plant(site, shared_site, market):
    site.app.state.service.cache = shared_site.app.state.service.cache
    foreign = foreign_names(market, PLANT)
    doors = ((by_route, site.api("participant"), ROUTED), (by_page, site.console("participant"), TASKS))
    for ask, client, tasks in doors:
        for task in (task for task in tasks if "participant" in task.roles and task.name != "public"):
            before = site.position()
            response = ask(client, task)
            assert response.status_code < 500, task.name
            assert site.position() == before or (task.records and response.status_code < 400), task.name
            assert not foreign(response), task.name


def test_a_regulator_reads_the_rest_and_moves_nothing(shared_site):
    client, before = shared_site.console("regulator"), shared_site.position()
    for task in TASKS:
        if "regulator" in task.roles and "participant" not in task.roles and not task.records:
            assert by_page(client, task).status_code in (200, 404, 409, 422), task.name
            assert shared_site.position() == before, task.name
