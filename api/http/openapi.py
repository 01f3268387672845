"""Completes the OpenAPI document with what the guard and the error handler add to every route."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from api.http.bearer import KEY_HEADER, LONGEST_KEY
from api.http.table_schemas import table_schemas
from api.serving.problems import MEDIA_TYPE, Problem

_KEY = {
    "name": KEY_HEADER,
    "in": "header",
    "description": "Any text of your own. A request that comes again under the same key records nothing more.",
    "schema": {"type": "string", "maxLength": LONGEST_KEY},
}
_REFUSED = {
    "description": "Refused. Nothing was recorded.",
    "content": {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}},
}


def document(app: FastAPI) -> dict[str, Any]:
    if not app.openapi_schema:
        plain = get_openapi(title=app.title, version=app.version, description=app.description, routes=app.routes)
        app.openapi_schema = _completed(plain)
    return app.openapi_schema


def _completed(schema: dict[str, Any]) -> dict[str, Any]:
    schemas = schema["components"]["schemas"]
    for replaced in ("HTTPValidationError", "ValidationError"):
        schemas.pop(replaced, None)
    schemas |= table_schemas()
    schemas["Problem"] = Problem.model_json_schema(mode="serialization")
    schema["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    schema["security"] = [{"token": []}]
    for operation in (operation for path in schema["paths"].values() for operation in path.values()):
        operation["responses"].pop("422", None)
        operation["responses"]["4XX"] = _REFUSED
        if not operation["x-roles"]:
            operation["security"] = []
        if operation["x-records"]:
            operation.setdefault("parameters", []).append(_KEY)
    return schema
