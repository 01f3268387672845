"""Messages as a program's author reads them: an argument is a parameter, and a task is a route."""

from dataclasses import dataclass

from starlette.requests import Request

from api.http.bearer import PREFIX
from api.language.wording import Language, preferred
from api.tasks import index


@dataclass(frozen=True)
class ApiLanguage(Language):
    def option(self, name: str) -> str:
        return f"`{name}`"

    def action(self, name: str) -> str:
        route = index.load(name).route if name in index.listed() else ""
        return f"`{route.replace(' /', f' {PREFIX}/').replace(':path', '')}`" if "/" in route else f"`{name}`"


def api_language(request: Request) -> ApiLanguage:
    return ApiLanguage(preferred(request.headers.get("accept-language", ""), "en"))
