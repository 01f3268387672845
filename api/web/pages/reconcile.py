"""Someone else's figures against ours, and the verdict."""

import json
from decimal import Decimal
from functools import partial
from typing import Annotated

from fastapi import File, Response, UploadFile

from api.layouts import interpretations
from api.layouts import verdict as words
from api.readers.options import ReadOptions
from api.serving.downloads import Downloaded, download
from api.serving.limits import ATTACHMENT_BYTES
from api.tasks.arguments import iso
from api.tasks.caller import parse_span, today
from api.tasks.checking.desks import own_desk
from api.tasks.checking.form import with_answers
from api.tasks.checking.interpretations import adopt
from api.tasks.checking.letter import letter, objection_for, opens_a_dispute, write_objection
from api.tasks.checking.verdicts import Checked, Checking, check_each
from api.tasks.parties import party_meant
from api.tasks.reconciling import parse_tolerance
from api.tasks.roles import EVERY_ROLE, OPERATOR, PARTIES
from api.web.dropping import Typed, chosen_files
from api.web.page import OnPage, Page, page_routes
from api.web.staging import Staged
from api.writers.documents.formats import render
from api.writers.letters.objection import Particulars, deadline
from api.writers.reports.reconciliation import reconciliation_report
from domain.errors import Refusal
from domain.messages import label
from projections.reconcile import Tolerance

routes = page_routes()
_FIELDS = ("span", "party", "decimal", "encoding", "tolerance", "tolerance_price")


@routes.get("/reconcile", EVERY_ROLE)
def choose_file(page: OnPage, plain: bool = False) -> Response:
    if _is_own(page) and not plain:
        return page.done("/check")
    return page.render("reconcile")


def _is_own(page: Page) -> bool:
    return page.may_record("operator") and own_desk(page.viewpoint) is not None


@routes.post("/reconcile", EVERY_ROLE, ATTACHMENT_BYTES, writes=False)
def reconcile(page: OnPage, file: Annotated[list[UploadFile], File()], typed: Typed) -> Response:
    said = {name: typed[name].strip() for name in _FIELDS if typed.get(name, "").strip()}
    staged = page.staging.stage(chosen_files(file), said)
    _verdicts(page, staged)  # so that a refusal leaves the form as it was filled
    return page.done(page.url(f"/reconcile/{staged.id}"))


def _checking(page: Page, said: dict[str, str]) -> Checking:
    limit, of_prices = (_tolerance(page, said.get(name, "0")) for name in ("tolerance", "tolerance_price"))
    options = ReadOptions(encoding=said.get("encoding"), decimal=said.get("decimal"))  # type: ignore[arg-type]
    return Checking(
        span=parse_span(iso(said["span"])) if "span" in said else None,
        party=party_meant(page.viewpoint, said["party"]) if "party" in said else None,
        tolerance=Tolerance(limit, limit, of_prices),
        options=with_answers(options, said),
    )


def _tolerance(page: Page, typed: str) -> Decimal:
    return parse_tolerance(typed.replace(",", ".") if page.language.code == "vi" else typed)


def _verdicts(page: Page, staged: Staged) -> list[Checked]:
    viewpoint = page.viewpoint
    with staged.opened() as files:
        work = partial(check_each, viewpoint, files, _checking(page, staged.answers))
        return viewpoint.remembered(("verdicts", staged.id, viewpoint.scope), work)


def _chosen(verdicts: list[Checked], span: str) -> Checked:
    """By default the first that does not agree."""
    named = (each for each in verdicts if str(each.found.span) == span)
    return next(named, None) or next((each for each in verdicts if not each.found.agrees), verdicts[-1])


@routes.get("/reconcile/{name}", EVERY_ROLE, long=True)
def verdict(page: OnPage, name: str, span: str = "") -> Response:
    staged = page.staging.named(name)
    verdicts = _verdicts(page, staged)
    checked = _chosen(verdicts, span)
    objection = objection_for(page.viewpoint, checked.found)
    page.chosen_day(checked.found.span.first, "")
    return page.render(
        "verdict",
        staged=staged,
        verdicts=verdicts,
        checked=checked,
        leaf=page.leaf(checked.found.errors or checked.found.mismatches),
        words=words,
        interpretations=interpretations,
        deadline=deadline(objection),
        is_late=objection.due and objection.due.on < today(),
        opens_a_dispute=opens_a_dispute(page.viewpoint, objection),
        is_own=_is_own(page),
        **{key: json.loads(staged.answers.get(key, "[]")) for key in ("left_out", "notices")},
    )


@routes.get("/reconcile/{name}/report", EVERY_ROLE, long=True)
def report(page: OnPage, name: str, span: str = "") -> Response:
    checked = _chosen(_verdicts(page, page.staging.named(name)), span)
    document = reconciliation_report(checked.found, ", ".join(checked.files), page.language.code)
    return download(render(document, "xlsx"), f"reconciliation-{checked.found.span}.xlsx", "xlsx")


@routes.post("/reconcile/{name}/letter", PARTIES)
def objection_letter(page: OnPage, name: str, typed: Typed) -> Response:
    checked = _chosen(_verdicts(page, page.staging.named(name)), typed.get("span", ""))
    out = Downloaded(letter, typed.get("format", "docx"), "vi")
    given = Particulars(today(), company=checked.company)
    write_objection(page.caller, checked, given, out, draft="dispute" not in typed)
    return out.response()


@routes.post("/reconcile/{name}/interpretation", OPERATOR)
def adopt_interpretation(page: OnPage, name: str, typed: Typed) -> Response:
    """Only in a party's own ledger. In the market's it moves everyone's money, so it needs a preview."""
    found = _chosen(_verdicts(page, page.staging.named(name)), typed.get("span", "")).found
    if not (_is_own(page) and found.explanations and typed.get("seen") == str(page.viewpoint.position)):
        raise Refusal(label("Nothing was recorded: this has changed since you saw it. Load the page again."))
    adopt(page.caller, found.explanations[0], found.span.first)
    adopted = interpretations.adopted(found.explanations[0], found)
    return page.done(page.url(f"/reconcile/{name}", span=found.span), adopted)
