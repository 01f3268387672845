"""Makes a route from a task's signature."""

import re
from datetime import date
from decimal import Decimal
from inspect import Parameter, Signature
from typing import Annotated, Any, Literal

import pydantic
from fastapi import File, Path, Query, Request, Response, UploadFile
from fastapi.responses import JSONResponse

from api.http.bearer import api_routes
from api.http.wording import api_language
from api.language.wording import Lang
from api.serving import limits
from api.serving.downloads import Downloaded, offers
from api.serving.guard import caller_of
from api.serving.params import Body
from api.serving.routing import Routes
from api.serving.uploads import sent_files
from api.tasks.arguments import MOST_LETTERS, MOST_NUMBER, Field, parse_dong
from api.tasks.index import SECTIONS, served_tasks
from api.tasks.task import Task
from domain.facts.values import Day

BY_HAND = "by hand"
_QUICK = ("head", "invoices", "balance", "statements list", "dispute list")  # these never queue behind a settlement
_RELEASED_AS_LENIENT = ("dispute", "reconcile")  # their forms pass over a field that they do not know


def route_of(task: Task[..., Any]) -> tuple[str, str]:
    """Its method and path."""
    if task.route:
        method, path = task.route.split()
        return method, path
    sends_a_body = task.records or any(field.is_file for field in task.fields)
    return "POST" if sends_a_body else "GET", "/" + task.name.replace(" ", "/")


def task_routes() -> list[Routes]:
    """A path that ends in a part of any length comes last, or it would take the others' requests."""
    tasks = [task for task in served_tasks() if task.route != BY_HAND]
    return [_routes(task) for task in sorted(tasks, key=lambda task: task.route.endswith(":path}"))]


def _routes(task: Task[..., Any]) -> Routes:
    routes = api_routes(str(SECTIONS[task.section]))
    method, path = route_of(task)
    more: dict[str, Any] = {"name": task.function.__name__, "description": str(task.summary)}
    more |= {"status_code": task.status, "response_model": task.sent_type}
    if task.output and task.output.about.writes:
        more["responses"] = offers(*task.output.about.writes.endings)
    endpoint = _endpoint(task, method, set(re.findall(r"{(\w+)", path)))
    if method == "GET":
        routes.get(path, task.roles, long=task.name not in _QUICK, **more)(endpoint)
    else:
        routes.post(path, task.roles, limits.body_bytes(task), task.records, **more)(endpoint)
    return routes


def _endpoint(task: Task[..., Any], method: str, in_path: set[str]) -> Any:
    def endpoint(request: Request, sent: Body | None = None, **given: Any) -> Response:
        in_query = given.pop("dry_run_in_query", False)
        given |= dict(sent or {})
        given["dry_run"] = in_query or given.get("dry_run")
        for field in task.fields:
            if field.is_file:
                given[field.name] = sent_files(given.get(field.name), field.many)
        output = None
        if task.output and given["format"]:
            output = given[task.output.name] = Downloaded(task, given["format"], given["lang"])
        result = task.run(caller_of(request), given, given.get("as_of"), given.get("engine"))
        if output and output.files:
            return output.response()
        return JSONResponse(task.sent(result, api_language(request)), task.status)

    fields = [field for field in task.fields if not (field.is_output or field.about.only_local)]
    others = [field for field in fields if field.name not in in_path]
    parameters = [_keyword("request", Request)]
    parameters += [_in_address(field, Path) for field in fields if field.name in in_path]
    parameters += [_in_address(field, Query) for field in others] if method == "GET" else _body(task, others)
    vars(endpoint)["__signature__"] = Signature([*parameters, *_shared(task)])
    return endpoint


def _keyword(name: str, annotation: object, default: object = Parameter.empty) -> Parameter:
    return Parameter(name, Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def _wire_type(field: Field, in_json: bool) -> Any:
    """A span, and a number with a fraction, travel as text."""
    kind: Any = Annotated[str, pydantic.Field(max_length=MOST_LETTERS)]
    if field.is_file:
        kind = UploadFile
    elif field.type is date:
        kind = Day
    elif field.type is int:
        least = -MOST_NUMBER if field.about.parse is parse_dong else 0
        kind = Annotated[int, pydantic.Field(ge=least, le=MOST_NUMBER, strict=in_json)]
    elif field.type is Decimal and in_json:
        kind = Annotated[kind, pydantic.BeforeValidator(lambda number: str(number) if type(number) is int else number)]
    elif field.type is bool or field.choices:
        kind = field.type
    kind = list[kind] if field.many else kind
    return kind if field.required or field.many else kind | None


def _default(field: Field) -> Any:
    return ... if field.required else [] if field.many else None


def _description(field: Field) -> str:
    return str(field.about.help or field.about.title)


def _in_address(field: Field, place: Any) -> Parameter:
    kind = _wire_type(field, in_json=False)
    annotation: Any = Annotated[kind, place(description=_description(field), alias=field.about.alias or None)]
    return _keyword(field.name, annotation, Parameter.empty if field.required or place is Path else _default(field))


def _body(task: Task[..., Any], fields: list[Field]) -> list[Parameter]:
    if not fields:
        return []
    in_json = not any(field.is_file for field in fields)
    members: dict[str, Any] = {
        field.name: (_wire_type(field, in_json), pydantic.Field(_default(field), description=_description(field)))
        for field in fields
    }
    base = pydantic.BaseModel if not in_json and task.name.startswith(_RELEASED_AS_LENIENT) else Body
    model = pydantic.create_model(task.name.title().replace(" ", "") + "Request", __base__=base, **members)
    if not in_json:
        return [_keyword("sent", Annotated[model, File()])]
    return [
        _keyword("sent", model) if any(field.required for field in fields) else _keyword("sent", model | None, None)
    ]


def _shared(task: Task[..., Any]) -> list[Parameter]:
    shared = []
    if task.reads_as_of:
        position = Query(description="A position, or a time. The head by default.")
        shared.append(_keyword("as_of", Annotated[str | None, position], None))
    if task.records and any(field.name == "dry_run" for field in task.fields):
        shared.append(_keyword("dry_run_in_query", Annotated[bool, Query(alias="dry_run")], False))
    if task.engines:
        version = Query(description="Work it out as this engine version did. The latest by default.", examples=[1])
        shared.append(_keyword("engine", Annotated[int | None, version], None))
    if task.output and (writes := task.output.about.writes):
        endings: Any = Literal[writes.endings]
        usual = writes.endings[0] if task.output.required else None
        shared.append(_keyword("format", Annotated[endings | None, Query(description="Of the file to send.")], usual))
        shared.append(_keyword("lang", Annotated[Lang, Query(description="Of the file to send.")], "vi"))
    return shared
