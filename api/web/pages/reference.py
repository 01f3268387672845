"""The API's reference, drawn from its OpenAPI document, with nothing fetched from elsewhere."""

from typing import Any

from fastapi import Request, Response
from fastapi.responses import JSONResponse

from api.tasks.roles import PUBLIC
from api.web.language import Language
from api.web.page import OnPage, page_routes

routes = page_routes()


@routes.get("/api/v1/openapi.json", PUBLIC)
@routes.get("/openapi.json", PUBLIC)
def openapi(request: Request) -> Response:
    return JSONResponse(request.app.openapi())


@routes.get("/api/v1/docs", PUBLIC)
@routes.get("/docs", PUBLIC)
def reference(page: OnPage) -> Response:
    document, groups = page.request.app.openapi(), dict[str, list[dict[str, Any]]]()
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            groups.setdefault(operation["tags"][0], []).append(operation | {"path": path, "method": method.upper()})
    page.language = Language("en")
    return page.render("reference", info=document["info"], groups=groups, schemas=document["components"]["schemas"])
