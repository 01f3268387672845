"""Files are dropped in, priced, and only then recorded."""

from functools import partial
from typing import Annotated, Any, Literal

from fastapi import File, Form, Response, UploadFile

from api.readers import ReadOptions
from api.serving.downloads import download
from api.serving.limits import IMPORT_BYTES
from api.serving.uploads import sent_files
from api.tasks.importing import Imported, Terms, read_batch, record_batch
from api.tasks.roles import EVERY_ROLE, OPERATOR
from api.web.page import OnPage, Page, SeenField, page_routes
from api.web.staging import Staged
from domain.errors import NotFound, Refusal
from domain.messages import label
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
    if not (sent := sent_files(files, many=True)):
        raise Refusal(label("Choose at least one file."))
    assert isinstance(sent, list)
    answers = {"decimal": decimal, "encoding": encoding, "measure": measure}
    staged = page.staging.stage(sent, {name: answer for name, answer in answers.items() if answer})
    _priced(page, staged)
    return page.done(f"/import/{staged.id}")


def _imported(page: Page, staged: Staged, terms: Terms) -> Imported:
    answers: dict[str, Any] = staged.answers
    with staged.opened() as files:
        return record_batch(page.caller, read_batch(page.caller, files, ReadOptions(**answers)), terms)


def _priced(page: Page, staged: Staged) -> tuple[Receipt, Effect]:
    head = page.caller.at()
    price = partial(_imported, page, staged, Terms(dry_run=True))
    preview = head.remembered(("import", staged.id, head.position), price, heavy=True)
    assert preview.effect
    return preview.receipt, preview.effect


def _staged(page: Page, name: str) -> Staged:
    if (staged := page.staging.waiting()) and staged.id == name:
        return staged
    raise NotFound(label("These files are no longer waiting. Drop them in again."))


@routes.get("/import/{name}", OPERATOR, long=True)
def preview(page: OnPage, name: str) -> Response:
    staged = _staged(page, name)
    receipt, effect = _priced(page, staged)
    tables = list(dict.fromkeys([*receipt.new, *receipt.corrected, *receipt.unchanged]))
    shown = {"receipt": receipt, "tables": tables, "effect": effect, "lines": page.leaf(effect.lines)}
    return page.render("import_preview", staged=staged, **shown)


@routes.post("/import/{name}", OPERATOR)
def record(page: OnPage, name: str, seen: SeenField, reason: Annotated[str, Form()] = "") -> Response:
    _ = page.language
    receipt = _imported(page, _staged(page, name), Terms(reason, seen=seen)).receipt
    page.staging.clear()
    if receipt.position == receipt.before:
        idle = (
            _("Everything in these files is on record already.")
            if receipt.unchanged
            else _("These files hold no rows to record.")
        )
        return page.done("/import", idle, notices=receipt.notices)
    recorded = _("Recorded at positions {a} to {b}.", a=receipt.before + 1, b=receipt.position)
    return page.done("/log", recorded, notices=receipt.notices)
