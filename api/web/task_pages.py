"""The plain page of any task: a form made from its signature, and then what it shows."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fastapi import Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import ImmutableMultiDict

from api.layouts.view import Block, Table
from api.serving import limits
from api.serving.downloads import Downloaded, download
from api.serving.problems import Problem, problem_of
from api.serving.routing import Routes
from api.serving.uploads import sent_files
from api.tasks import index
from api.tasks.arguments import Field, iso
from api.tasks.index import SECTIONS
from api.tasks.parties import party_meant
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import Task
from api.web.page import OnPage, Page, page_routes
from api.writers.reports.views import view_workbook
from domain.errors import Refusal

Sent = ImmutableMultiDict[str, Any]
MOST_ROWS = 1_000  # of one table on a page; the workbook has them all


def task_pages() -> Routes:
    routes = page_routes()
    routes.get("/do", EVERY_ROLE)(all_tasks)
    for task in index.served_tasks():
        _add(routes, task)
    return routes


def all_tasks(page: OnPage) -> Response:
    own = [task for task in index.served_tasks() if page.may(task.name)]
    sections = [(title, [task for task in own if task.section == name]) for name, title in SECTIONS.items()]
    return page.render("tasks", sections=[(title, tasks) for title, tasks in sections if tasks])


def _add(routes: Routes, task: Task[..., Any]) -> None:
    def show(request: Request) -> Response:
        return _form_or_answer(Page(request), task)

    async def send(request: Request) -> Response:
        return await run_in_threadpool(_answer, Page(request), task, await request.form())

    path = "/do/" + task.name.replace(" ", "/")
    routes.get(path, task.roles, long=True)(show)
    if _is_posted(task):
        routes.post(path, task.roles, limits.body_bytes(task), task.records)(send)


def _is_posted(task: Task[..., Any]) -> bool:
    return task.records or any(field.is_file for field in task.fields)


def _offered(task: Task[..., Any]) -> list[Field]:
    return [field for field in task.fields if not (field.is_output or field.about.only_local)]


def _form_or_answer(page: Page, task: Task[..., Any]) -> Response:
    """A task that only reads is answered as soon as the address holds all that it needs."""
    sent = page.request.query_params
    is_complete = all(sent.get(field.name) for field in _offered(task) if field.required)
    awaits_format = task.output and task.output.required and not sent.get("format")
    if _is_posted(task) or awaits_format or not is_complete:
        return _drawn(page, task, sent)
    try:
        return _answer(page, task, sent)
    except Refusal as refusal:  # the form stays, with what was typed
        return _drawn(page, task, sent, problem=problem_of(refusal, page.caller.holder, page.language))


def _answer(page: Page, task: Task[..., Any], sent: Sent) -> Response:
    given = {field.name: _value(page, field, sent) for field in _offered(task)}
    output = None
    if task.output and (ending := sent.get("format")):
        output = given[task.output.name] = Downloaded(task, str(ending), page.language.code)
    records = task.records and not given.get("dry_run")
    caller = page.caller
    if records and (once := sent.get("once")):  # so that a second click, or a reload, records nothing more
        content = repr(sorted((name, value) for name, value in sent.multi_items() if isinstance(value, str)))
        caller = replace(caller, opened=lambda: page.caller.context.at_most_once(str(once), content))
    before = page.caller.context.position()
    result = task.run(caller, given, page.as_of)
    if output and output.files:
        return output.response()
    blocks = task.shown(result)
    if sent.get("workbook"):
        return download(view_workbook(task.title, blocks, page.language), f"{task.name}.xlsx", "xlsx")
    return _drawn(page, task, sent, blocks, recorded=records and page.caller.context.position() > before)


def _value(page: Page, field: Field, sent: Sent) -> Any:
    values = sent.getlist(field.name)
    if field.is_file:
        return sent_files([value for value in values if not isinstance(value, str)], field.many)
    texts = [value for value in values if isinstance(value, str) and value.strip()]
    if field.type is bool:
        return True if texts else None
    if field.many:
        texts = [part.strip() for text in texts for part in text.split(";") if part.strip()]
    if field.about.widget == "party":
        texts = [party_meant(page.viewpoint, text) for text in texts]
    if field.about.widget in ("span", "month"):
        texts = [iso(text) for text in texts]
    return texts if field.many else next(iter(texts), None)


def _drawn(
    page: Page,
    task: Task[..., Any],
    sent: Mapping[str, Any],
    blocks: list[Block] | None = None,
    recorded: bool = False,
    problem: Problem | None = None,
) -> Response:
    fields = _offered(task)
    return page.render(
        "task",
        problem.status if problem else 200,
        problem=problem,
        task=task,
        fields=[field for field in fields if field.name != "dry_run"],
        previews=any(field.name == "dry_run" for field in fields),
        posted=_is_posted(task),
        sent={name: value for name, value in sent.items() if isinstance(value, str)},
        blocks=blocks,
        recorded=recorded,
        has_tables=any(isinstance(block, Table) for block in blocks or ()),
        most_rows=MOST_ROWS,
    )
