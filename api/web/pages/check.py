"""A party's own ledger: it drops in its files, answers one form if need be, and reads the verdict."""

import io
import json
from typing import Annotated

from fastapi import File, Form, Response, UploadFile

from api.readers.options import NO_OPTIONS
from api.serving.limits import IMPORT_BYTES
from api.tasks.checking.desks import PartyDesk, own_desk
from api.tasks.checking.dropped import Dropped, look_through, record_dropped
from api.tasks.checking.form import Answers, with_answers
from api.tasks.files import SentFile
from api.tasks.importing import Terms, read_batch, record_batch
from api.tasks.roles import OPERATOR
from api.web.dropping import Typed, chosen_files
from api.web.page import OnPage, Page, page_routes
from api.web.staging import Staged
from domain.errors import Refusal
from domain.messages import Message, label

routes = page_routes()
_NOT_OWN = Message("check.not_own", "This ledger is not one party's own. Import the facts, and then reconcile.")


def _desk(page: Page, chosen: str) -> PartyDesk:
    if desk := own_desk(page.viewpoint, chosen):
        return desk
    raise Refusal(_NOT_OWN)


@routes.get("/check", OPERATOR)
def drop_zone(page: OnPage, desk: str = "") -> Response:
    if own := own_desk(page.viewpoint, desk):
        return page.render("check", desk=own, chosen=desk)
    return page.done("/start")


@routes.post("/check", OPERATOR, IMPORT_BYTES)
def drop(
    page: OnPage,
    files: Annotated[list[UploadFile], File()],
    desk: Annotated[str, Form()] = "",
    beside: Annotated[str, Form()] = "",
) -> Response:
    """`beside` names statements that are waiting already, and are to be checked again."""
    _desk(page, desk)
    sent = chosen_files(files)
    said = {"desk": desk}
    if beside:
        earlier = page.staging.named(beside)
        with earlier.opened() as statements:
            kept = [each for each in statements if each.name not in {file.name for file in sent}]
            staged = page.staging.stage([*kept, *sent], earlier.answers)
    else:
        staged = page.staging.stage(sent, said)
    dropped = _looked_through(page, staged)
    if dropped.needs_answers:
        return page.done(f"/check/{staged.id}")
    try:
        return _recorded(page, staged, dropped, {})
    except Refusal as refusal:
        if refusal.message.code != "import.needs_reason":
            raise
        corrections = json.dumps([page.language.value(line) for line in refusal.details])
        page.staging.keep(staged.answering({"corrections": corrections}))
        return page.done(f"/check/{staged.id}")


def _looked_through(page: Page, staged: Staged) -> Dropped:
    desk = _desk(page, staged.answers.get("desk", ""))
    with staged.opened() as files, page.viewpoint.heavy_work():
        return look_through(page.caller, desk, files, staged.answers)


@routes.get("/check/{name}", OPERATOR, long=True)
def questions(page: OnPage, name: str) -> Response:
    staged = page.staging.named(name)
    corrections = json.loads(staged.answers.get("corrections", "[]"))
    return page.render("check_form", staged=staged, dropped=_looked_through(page, staged), corrections=corrections)


@routes.post("/check/{name}", OPERATOR)
def answer(page: OnPage, name: str, typed: Typed) -> Response:
    staged = page.staging.named(name)
    return _recorded(page, staged, _looked_through(page, staged), typed)


def _recorded(page: Page, staged: Staged, dropped: Dropped, typed: Answers) -> Response:
    said = {**staged.answers, **typed}
    notices = record_dropped(page.caller, dropped, said, typed.get("reason", ""))
    if not dropped.statements:
        page.staging.drop(staged)
        recorded = label("Recorded. Drop in a statement to check it.")
        return page.done("/check", recorded, notices=[*dropped.left_out, *notices])
    kept = {key: answer for key, answer in said.items() if key.startswith("file|")}
    for key, lines in (("left_out", dropped.left_out), ("notices", notices)):
        kept[key] = json.dumps([page.language.value(line) for line in lines])
    statements = [SentFile(file.name, io.BytesIO(file.data)) for file in dropped.statements]
    return page.done(f"/reconcile/{page.staging.stage(statements, kept).id}")


@routes.post("/check/{name}/trust", OPERATOR)
def take_on_trust(page: OnPage, name: str) -> Response:
    """What only the operator knows, from the statement itself. It corrects nothing."""
    staged = page.staging.named(name)
    _desk(page, "")
    with staged.opened() as files:
        batch = read_batch(page.caller, files, with_answers(NO_OPTIONS, staged.answers))
    receipt = record_batch(page.caller, batch, Terms(only_new=True)).receipt
    page.staging.keep(staged.answering({"trusted": "yes"}))
    return page.done(f"/reconcile/{name}", notices=receipt.notices)
