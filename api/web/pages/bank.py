"""A bank statement and its doubtful lines. The file stays in the browser, and is sent again with each choice."""

import hashlib
from typing import Annotated

from fastapi import File, Response, UploadFile
from pydantic import BaseModel

from api.serving.limits import ATTACHMENT_BYTES
from api.serving.params import Name, Words
from api.serving.uploads import sent_files
from api.tasks import bank
from api.tasks.files import SentFile
from api.tasks.parties import party_meant
from api.tasks.roles import PARTIES
from api.web.page import OnPage, page_routes

routes = page_routes()
MOST_ROWS = 500  # of one kind on the page


class Sent(BaseModel):
    file: UploadFile | None = None
    party: Name = ""
    confirm: list[Words] = []
    line: Name = ""
    invoices: Words = ""
    shown: Name = ""  # the digest of the file, and the party, on which the choices were made
    dry_run: bool = False


@routes.get("/bank", PARTIES)
def bank_form(page: OnPage) -> Response:
    return page.render("bank", result=None, party="")


@routes.post("/bank", PARTIES, ATTACHMENT_BYTES)
def match_statement(page: OnPage, sent: Annotated[Sent, File()]) -> Response:
    file = sent_files(sent.file, many=False)
    party = party_meant(page.viewpoint, sent.party) if sent.party.strip() else None
    shown = hashlib.sha256(f"{party}|".encode() + (file.read() if isinstance(file, SentFile) else b"")).hexdigest()
    confirm = [*sent.confirm, f"{sent.line}={sent.invoices}"] if sent.line or sent.invoices else sent.confirm
    is_stale = bool(confirm or not sent.dry_run) and sent.shown != shown
    given = {"file": file, "party": party, "confirm": [] if is_stale else confirm, "dry_run": sent.dry_run or is_stale}
    result = bank.match_bank_statement.run(page.caller, given)
    return page.render(
        "bank", result=result, party=sent.party, shown=shown, is_stale=is_stale, bank=bank, most_rows=MOST_ROWS
    )
