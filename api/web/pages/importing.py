"""Files are dropped in, priced, and only then recorded."""

from typing import Annotated, Literal

from fastapi import File, Form, Response, UploadFile

from api.readers import ReadOptions
from api.serving.downloads import download
from api.serving.limits import IMPORT_BYTES
from api.serving.uploads import chosen
from api.tasks.roles import EVERY_ROLE, OPERATOR
from api.web.page import OnPage, Page, SeenField, page_routes
from api.web.staging import Staged
from domain.errors import NotFound, Refusal
from ledger.recording.importing import Receipt
from projections.differences.effect import Effect

routes = page_routes()


@routes.get("/import", OPERATOR)
def choose_files(page: OnPage) -> Response:
    return page.render("import")


@routes.get("/download/templates", EVERY_ROLE, long=True)
def blank_tables(page: OnPage) -> Response:
    from api.writers.templates import WORKBOOK, template_files

    return download(page.caller.cache.get("blank tables", lambda: template_files()[WORKBOOK]), WORKBOOK, "xlsx")


@routes.post("/import", OPERATOR, IMPORT_BYTES, writes=False)
def stage(
    page: OnPage,
    files: Annotated[list[UploadFile], File()],
    decimal: Annotated[Literal["point", "comma"] | None, Form()] = None,
    encoding: Annotated[str | None, Form()] = None,
    measure: Annotated[str | None, Form()] = None,
) -> Response:
    assert page.session
    if not chosen(files):
        raise Refusal(page.language("Choose at least one file."))
    staged = Staged(chosen(files), ReadOptions(decimal, encoding, measure or None))
    _priced(page, staged)
    page.session.staged = staged
    return page.done(f"/import/{staged.id}")


def _priced(page: Page, staged: Staged) -> tuple[Receipt, Effect]:
    def price() -> tuple[Receipt, Effect]:
        batch = staged.read(ledger := page.caller.ledger)
        receipt = ledger.record(batch, dry_run=True)
        return receipt, ledger.effect(batch, receipt.before)

    head = page.caller.at()
    return head.remembered(("import", staged.id, head.position), price, heavy=True)


def _staged(page: Page, name: str) -> Staged:
    if page.session and page.session.staged and page.session.staged.id == name:
        return page.session.staged
    raise NotFound(page.language("These files are no longer waiting. Drop them in again."))


@routes.get("/import/{name}", OPERATOR, long=True)
def preview(page: OnPage, name: str) -> Response:
    staged = _staged(page, name)
    receipt, effect = _priced(page, staged)
    tables = list(dict.fromkeys([*receipt.new, *receipt.corrected, *receipt.unchanged]))
    shown = {"receipt": receipt, "tables": tables, "effect": effect, "lines": page.leaf(effect.lines)}
    return page.render("import_preview", staged=staged, **shown)


@routes.post("/import/{name}", OPERATOR)
def record(page: OnPage, name: str, seen: SeenField, reason: Annotated[str, Form()] = "") -> Response:
    assert page.session
    _ = page.language
    ledger = page.caller.ledger
    receipt = ledger.record(_staged(page, name).read(ledger), reason, seen=seen)
    page.session.staged = None
    if receipt.position == receipt.before:
        idle = (
            _("Everything in these files is on record already.")
            if receipt.unchanged
            else _("These files hold no rows to record.")
        )
        return page.done("/import", idle, notices=receipt.notices)
    recorded = _("Recorded at positions {a} to {b}.", a=receipt.before + 1, b=receipt.position)
    return page.done("/log", recorded, notices=receipt.notices)
