"""Files are dropped in, priced, and only then recorded."""

from typing import Annotated, Literal

from fastapi import File, Form, Response, UploadFile

from api.http.downloads import download
from api.http.guard import EVERY_ROLE, OPERATOR
from api.http.limits import IMPORT_BYTES
from api.http.uploads import chosen
from api.readers import ReadOptions
from api.web.page import OnPage, Page, page_routes
from api.web.staging import Staged
from domain.errors import IllegalMove, NotFound, Refusal
from ledger.recording import Receipt
from projections.differences.effect import Effect

routes = page_routes()


@routes.get("/import", OPERATOR)
def choose_files(page: OnPage) -> Response:
    return page.render("import")


@routes.get("/download/templates", EVERY_ROLE, long=True)
def blank_tables(page: OnPage) -> Response:
    from api.templates import WORKBOOK, template_files

    return download(page.caller.cache.get("blank tables", lambda: template_files()[WORKBOOK]), WORKBOOK, "xlsx")


@routes.post("/import", OPERATOR, IMPORT_BYTES, writes=False)
def stage(
    page: OnPage,
    files: Annotated[list[UploadFile], File()],
    decimal: Annotated[Literal["point", "comma"] | None, Form()] = None,
    encoding: Annotated[str | None, Form()] = None,
) -> Response:
    assert page.session
    if not chosen(files):
        raise Refusal(page.language("Choose at least one file."))
    staged = Staged(chosen(files), ReadOptions(decimal, encoding))
    _priced(page, staged)
    page.session.staged = staged
    return page.done(f"/import/{staged.id}")


def _priced(page: Page, staged: Staged) -> tuple[Receipt, Effect]:
    def price() -> tuple[Receipt, Effect]:
        batch = staged.read(ledger := page.caller.ledger)
        return ledger.record(batch, dry_run=True), ledger.effect(batch)

    return page.caller.at().remembered(("import", staged.id), price, heavy=True)


def _staged(page: Page, name: str) -> Staged:
    if page.session and page.session.staged and page.session.staged.id == name:
        return page.session.staged
    raise NotFound(page.language("These files are no longer waiting. Drop them in again."))


@routes.get("/import/{name}", OPERATOR, long=True)
def preview(page: OnPage, name: str) -> Response:
    staged, seen = _staged(page, name), page.caller.at().last_change.hash
    receipt, effect = _priced(page, staged)
    tables = list(dict.fromkeys([*receipt.new, *receipt.corrected, *receipt.unchanged]))
    shown = {"receipt": receipt, "tables": tables, "effect": effect, "lines": page.leaf(effect.lines)}
    return page.render("import_preview", staged=staged, seen=seen, **shown)


@routes.post("/import/{name}", OPERATOR)
def record(page: OnPage, name: str, seen: Annotated[str, Form()], reason: Annotated[str, Form()] = "") -> Response:
    assert page.session
    _, ledger = page.language, page.caller.ledger
    batch = _staged(page, name).read(ledger)
    if seen != ledger.last_change().hash:
        raise IllegalMove(_("Other facts were recorded after this preview. Load the page again to see the new effect."))
    receipt, page.session.staged = ledger.record(batch, reason), None
    if receipt.position == receipt.before:
        return page.done("/import", _("Everything in these files is on record already."))
    return page.done("/log", _("Recorded at positions {a} to {b}.", a=receipt.before + 1, b=receipt.position))
