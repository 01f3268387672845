"""Every command, option, route, parameter and field of the first release is still there."""

import json
import re
from pathlib import Path

import typer

from api.cli import application
from api.server.application import create_app

RELEASED = json.loads((Path(__file__).parent / "surface-746b044.json").read_text(encoding="utf-8"))
ANYWHERE = {"--lang"}


def test_commands_keep_their_options_and_arguments():
    lost = {}
    for name, released in RELEASED["commands"].items():
        command = typer.main.get_command(application(name.split()[0]))
        for word in name.split():
            command = command.commands[word]
        options = {flag for each in command.params if each.param_type_name == "option" for flag in each.opts}
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        if missing := set(released["options"]) - options - ANYWHERE:
            lost[name] = missing
        if not sum(each.required for each in arguments) <= released["arguments"] <= len(arguments):
            lost[name] = "arguments"
    assert lost == {}


def fields(schema, schemas, prefix="", seen=()):
    if (name := schema.get("$ref", "").rpartition("/")[2]) and name not in seen:
        yield from fields(schemas[name], schemas, prefix, (*seen, name))
    for part in [*schema.get("anyOf", ()), *schema.get("allOf", ()), *filter(None, [schema.get("items")])]:
        yield from fields(part, schemas, prefix, seen)
    for field, part in schema.get("properties", {}).items():
        yield prefix + field
        yield from fields(part, schemas, f"{prefix}{field}.", seen)


def test_routes_keep_their_parameters_and_fields(ledger):
    document = create_app(ledger).openapi()
    schemas = document["components"]["schemas"]
    operations = {
        f"{method.upper()} {re.sub(r'{[^}]+}', '{}', path)}": operation
        for path, methods in document["paths"].items()
        for method, operation in methods.items()
    }
    lost = {}
    for route, released in RELEASED["routes"].items():
        operation = operations.get(route, {})
        bodies = operation.get("requestBody", {}).get("content", {})
        answer = operation.get("responses", {}).get(released["status"])
        sent = (answer or {}).get("content", {}).get("application/json", {}).get("schema", {})
        now = {
            "query": {each["name"] for each in operation.get("parameters", ()) if each["in"] == "query"},
            "body": {f"{kind} {field}" for kind, body in bodies.items() for field in fields(body["schema"], schemas)},
            "answer": set(fields(sent, schemas)),
        }
        missing = {part: gone for part, names in now.items() if (gone := set(released[part]) - names)}
        if missing or answer is None:
            lost[route] = missing or "the route or its status"
    assert lost == {}
