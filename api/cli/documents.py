"""`vwem statement`, `vwem invoice`, and the steps under `vwem statements`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from api.cli.approving import Seen
from api.cli.common import (
    AsOf,
    EngineNumber,
    Json,
    OnDate,
    SpanText,
    notice,
    open_ledger,
    parse_day,
    print_json,
    progress,
    say,
    show_table,
)
from api.cli.terminal import chosen
from api.writers import Destination
from api.writers.documents.files import File, invoice_file, statement_file
from api.writers.documents.formats import PRINTED, document_destination
from api.writers.documents.registration import Registration
from domain.statements import StatementLife

commands, steps = typer.Typer(), typer.Typer(no_args_is_help=True)
commands.add_typer(steps, name="statements", help="Publish statements, accept or object to them, and make them final.")

DayOrMonth = Annotated[str, typer.Argument(metavar="SPAN", help="A day or a month: 2026-10-05 or 2026-10.")]
Parties = Annotated[list[str] | None, typer.Option("--for", metavar="ID", help="Only this party. Everyone by default.")]
By = Annotated[str, typer.Option(metavar="ID", help="The participant that answers.")]


def _save(file: File, destination: Destination) -> None:
    destination.write(file.content)
    notice(*map(str, file.notices))
    say(f"Wrote {destination.path}.")


@commands.command()
def statement(
    span: SpanText,
    party: Annotated[str, typer.Option("--for", metavar="ID", help="A plant or a participant.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Ends in .xlsx or .pdf.")],
    as_of: AsOf = None,
    form: Annotated[
        Literal["statement", "events", "difference", "outages"],
        typer.Option(help="Or the confirmed events, the contract difference or the outages (Forms 15 to 17)."),
    ] = "statement",
    engine: EngineNumber = None,
) -> None:
    """Write a party's statement in the official form, as Excel or PDF."""
    lang = chosen.lang or "vi"
    destination = document_destination(out, "statement")
    with open_ledger() as ledger, progress("Settling"):
        file = statement_file(ledger, span, party, out.name, lang, as_of, form, engine)
    _save(file, destination)


@commands.command()
def invoice(
    number: Annotated[str, typer.Argument(metavar="NUMBER", help="As `vwem invoices` lists it.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Ends in .pdf, .xlsx or .xml.")],
    form: Annotated[
        Literal["invoice", "schedule", "agreement", "request"],
        typer.Option(help="Or alone: its schedule, an adjustment's draft agreement, or the payment request."),
    ] = "invoice",
    party: Annotated[
        str | None, typer.Option("--for", metavar="ID", help="Name only the causes that this participant may see.")
    ] = None,
    series: Annotated[str, typer.Option(help="The seller's e-invoice series, such as C26TAA.")] = "",
    provider_tax_code: Annotated[str, typer.Option(help="The e-invoice provider's tax code.")] = "",
    original_series: Annotated[str, typer.Option(help="The series under which the original was sent.")] = "",
    original_number: Annotated[str, typer.Option(help="The number that the provider gave the original.")] = "",
    price_change: Annotated[
        bool, typer.Option("--price-change", help="The adjustment is for a price changed under sector law.")
    ] = False,
) -> None:
    """Write an issued invoice as PDF, Excel or the e-invoice XML draft."""
    lang = chosen.lang or "vi"
    destination = document_destination(out, "invoice", (*PRINTED, "xml") if form == "invoice" else PRINTED)
    registration = Registration(series, provider_tax_code, original_series, original_number, price_change)
    with open_ledger() as ledger, progress("Replaying"):
        file = invoice_file(ledger, number, out.name, lang, form, registration, party)
    _save(file, destination)


def _publish(span: str, on: str | None, parties: list[str] | None, final: bool, seen: int | None = None) -> None:
    with open_ledger() as ledger, progress("Settling"):
        published = ledger.publish_statements(span, parse_day(on), parties or (), final, seen=seen)
        notice(*ledger.passed_over(published))
    rows = (
        [step.participant, step.span, step.stage, step.revision, step.on, step.figures_digest] for step in published
    )
    show_table(["Participant", "For", "Stage", "Revision", "Date", "Digest of its figures"], rows)


@steps.command()
def publish(span: DayOrMonth, parties: Parties = None, on: OnDate = None) -> None:
    """Publish preliminary statements, or revise those whose figures have changed."""
    _publish(span, on, parties, final=False)


@steps.command()
def finalise(span: DayOrMonth, parties: Parties = None, on: OnDate = None, seen: Seen = None) -> None:
    """Publish a day's final statements. A month's become final with `vwem issue`."""
    _publish(span, on, parties, final=True, seen=seen)


@steps.command()
def accept(
    span: DayOrMonth,
    by: By,
    on: OnDate = None,
    key: Annotated[Path | None, typer.Option(metavar="FILE", help="Sign with this private key.")] = None,
    signature: Annotated[str, typer.Option(metavar="HEX", help="Or give a signature made elsewhere.")] = "",
    seen: Seen = None,
) -> None:
    """Accept the figures last published."""
    from api.readers.keys import passphrase, read_small

    private_key = read_small(key) if key else None
    with open_ledger() as ledger:
        step = ledger.accept_statement(
            span, by, parse_day(on), signature, private_key=private_key, passphrase=passphrase(), seen=seen
        )
    say(f"{by} {'signed' if step.signature else 'accepted'} its statement for {step.span} on {step.on}.")


@steps.command("object")
def object_to(
    span: DayOrMonth,
    by: By,
    reason: Annotated[str, typer.Option(help="Which figure is wrong.")],
    on: OnDate = None,
    seen: Seen = None,
) -> None:
    """Report an error in a preliminary statement."""
    with open_ledger() as ledger:
        step = ledger.object_to_statement(span, by, reason, parse_day(on), seen=seen)
    say(f"{by} objected to its statement for {step.span} on {step.on}.")


@steps.command("list")
def list_statements(
    span: SpanText,
    party: Annotated[str | None, typer.Option("--for", metavar="ID", help="Only this party.")] = None,
    as_json: Json = False,
    as_of: AsOf = None,
) -> None:
    """Show where each statement that ends in the span stands."""
    with open_ledger() as ledger:
        lives = ledger.statement_lives(span, party, as_of)
    found = [_described(life) for life in lives]
    if as_json:
        print_json([_described(life) | {"answers": _answers(life)} for life in lives])
    elif found:
        headers = [
            "For",
            "Participant",
            "Status",
            "Revision",
            "Published",
            "Position",
            "Answered",
            "Signed",
            "Objection",
        ]
        show_table(
            headers, ([{True: "yes", False: ""}[v] if type(v) is bool else v for v in one.values()] for one in found)
        )
    else:
        say(f"No statement has been published for {span}.")


def _answers(life: StatementLife) -> list[dict[str, object]]:
    return [
        {"stage": to.stage, "revision": to.revision, "date": answer.on, "objection": getattr(answer, "reason", None)}
        for to, answer in life.replies
    ]


def _described(life: StatementLife) -> dict[str, object]:
    edition, answer = life.editions[-1], life.answer
    return {
        "span": str(life.span),
        "participant": life.participant,
        "status": life.status,
        "revision": edition.revision,
        "published_on": edition.on,
        "position": edition.recorded_at,
        "answered_on": answer.on if answer else None,
        "signed": bool(getattr(answer, "signature", "")),
        "objection": getattr(answer, "reason", None),
    }
