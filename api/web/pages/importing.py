"""Files are dropped in, priced, and only then recorded."""

from contextlib import suppress
from functools import partial
from typing import Annotated, Any, Literal

from fastapi import File, Form, Response, UploadFile

from api.readers import ReadOptions
from api.readers.questions import Unsaid
from api.serving.downloads import download
from api.serving.limits import IMPORT_BYTES
from api.tasks.checking.form import about_files, with_answers
from api.tasks.importing import Imported, Terms, read_batch, record_batch
from api.tasks.roles import EVERY_ROLE, OPERATOR
from api.web.dropping import Typed, chosen_files
from api.web.page import OnPage, Page, SeenField, page_routes
from api.web.staging import Staged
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
    answers = {"decimal": decimal, "encoding": encoding, "measure": measure}
    staged = page.staging.stage(chosen_files(files), {name: answer for name, answer in answers.items() if answer})
    with suppress(Unsaid):  # the preview asks
        _priced(page, staged)
    return page.done(f"/import/{staged.id}")


def _imported(page: Page, staged: Staged, terms: Terms) -> Imported:
    answers: dict[str, Any] = {name: answer for name, answer in staged.answers.items() if "|" not in name}
    options = with_answers(ReadOptions(**answers), staged.answers)
    with staged.opened() as files:
        return record_batch(page.caller, read_batch(page.caller, files, options), terms)


def _priced(page: Page, staged: Staged) -> tuple[Receipt, Effect]:
    head = page.caller.at()
    price = partial(_imported, page, staged, Terms(dry_run=True))
    preview = head.remembered(("import", staged.id, head.position, *staged.answers.items()), price, heavy=True)
    assert preview.effect
    return preview.receipt, preview.effect


@routes.get("/import/{name}", OPERATOR, long=True)
def preview(page: OnPage, name: str) -> Response:
    staged = page.staging.named(name)
    try:
        receipt, effect = _priced(page, staged)
    except Unsaid as unsaid:
        return page.render("import_questions", staged=staged, form=list(about_files(unsaid.questions, {})))
    tables = list(dict.fromkeys([*receipt.new, *receipt.corrected, *receipt.unchanged]))
    shown = {"receipt": receipt, "tables": tables, "effect": effect, "lines": page.leaf(effect.lines)}
    return page.render("import_preview", staged=staged, **shown)


@routes.post("/import/{name}/answers", OPERATOR, writes=False)
def answer(page: OnPage, name: str, typed: Typed) -> Response:
    staged = page.staging.named(name).answering({key: text for key, text in typed.items() if "|" in key})
    with suppress(Unsaid):
        _priced(page, staged)
    page.staging.keep(staged)
    return page.done(f"/import/{name}")


@routes.post("/import/{name}", OPERATOR)
def record(page: OnPage, name: str, seen: SeenField, reason: Annotated[str, Form()] = "") -> Response:
    _ = page.language
    staged = page.staging.named(name)
    receipt = _imported(page, staged, Terms(reason, seen=seen)).receipt
    page.staging.drop(staged)
    if receipt.position == receipt.before:
        idle = (
            _("Everything in these files is on record already.")
            if receipt.unchanged
            else _("These files hold no rows to record.")
        )
        return page.done("/import", idle, notices=receipt.notices)
    recorded = _("Recorded at positions {a} to {b}.", a=receipt.before + 1, b=receipt.position)
    return page.done("/log", recorded, notices=receipt.notices)
