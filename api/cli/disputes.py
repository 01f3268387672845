"""`vwem dispute …`: the steps. `show` and `list` print through `dispute_views`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from api.cli import dispute_views as views
from api.cli.approving import Seen, say_how_to_approve
from api.cli.common import AsOf, DecimalMark, Encoding, Json, OnDate, notice, open_ledger, parse_day, print_json, say
from api.cli.procedure import Party, parse_money
from domain.billing.dispute_steps import EvidenceFile
from domain.billing.disputes import MOST_FILE_BYTES, MOST_FILES
from domain.errors import NotFound, Refusal
from domain.facts.fact import Batch
from ledger import Ledger

commands, dispute = typer.Typer(), typer.Typer(no_args_is_help=True)
commands.add_typer(dispute, name="dispute", help="Dispute an invoice, a statement or a fact, and follow it through.")

Id = Annotated[str, typer.Argument(metavar="ID", help="Such as DSP-0001.")]
By = Annotated[str, typer.Option(metavar="ID", help="The party that takes the step.")]
Note = Annotated[str, typer.Option("--reason", "--note", metavar="TEXT", help="Words for the record.")]
Evidence = Annotated[list[Path] | None, typer.Option(metavar="FILE", help="A file to keep with the dispute.")]


def _files(paths: Sequence[Path] | None) -> list[EvidenceFile]:
    if paths and len(paths) > MOST_FILES:
        raise Refusal(f"A dispute holds at most {MOST_FILES} files. Put several in one zip file.")
    files = []
    for path in paths or ():
        if not path.is_file():
            raise NotFound(f"{path} is not a file.")
        with path.open("rb") as file:
            files.append(EvidenceFile(name=path.name, content=file.read(MOST_FILE_BYTES + 1)))
    return files


def _batch(ledger: Ledger, paths: Sequence[Path], decimal: DecimalMark, encoding: Encoding) -> Batch:
    from api.readers import ReadOptions, read_files

    batch = read_files(paths, ledger, ReadOptions(decimal=decimal, encoding=encoding))
    notice(*batch.notices)
    return batch


@dispute.command("open")
def open_dispute(
    number: Annotated[str, typer.Argument(metavar="NUMBER", help="An invoice's number, or a statement's SPAN.")],
    by: Annotated[str, typer.Option(metavar="ID", help="The party that raises it.")],
    amount: Annotated[str, typer.Option(metavar="N", help="The đồng in dispute.")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why.")],
    propose: Annotated[list[Path] | None, typer.Option(metavar="PATH", help="Corrections, as input tables.")] = None,
    evidence: Evidence = None,
    line: Annotated[str, typer.Option(help="The line that is disputed, such as rc.")] = "",
    fact: Annotated[int | None, typer.Option(metavar="POSITION", help="The fact that is disputed.")] = None,
    on: OnDate = None,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Open a dispute and print its id. Proposed corrections count for nothing until it is upheld."""
    with open_ledger() as ledger:
        proposal = _batch(ledger, propose, decimal, encoding) if propose else None
        claim = number, by, parse_money(amount), reason, parse_day(on)
        opened = ledger.open_dispute(*claim, line=line, fact=fact, proposal=proposal, evidence=_files(evidence))
        say(opened.id)
        notice(*opened.notices, *views.on_opening(ledger, opened))


@dispute.command()
def accept(name: Id, on: OnDate = None, by: By = "", note: Note = "", seen: Seen = None) -> None:
    """As the other party, let a time-barred dispute go on."""
    with open_ledger() as ledger:
        views.show_step(ledger.accept_dispute(name, parse_day(on), by, note, seen))


@dispute.command()
def answer(
    name: Id,
    text: Annotated[str, typer.Option("--text", "--reason", help="The answer.")],
    on: OnDate = None,
    by: By = "",
    seen: Seen = None,
) -> None:
    """As the other party, answer. It is due within 15 days, and holds for the proposal that stands."""
    with open_ledger() as ledger:
        views.show_step(ledger.answer_dispute(name, text, parse_day(on), by, seen))


@dispute.command()
def attach(
    name: Id, files: Annotated[list[Path], typer.Argument(metavar="FILE…")], on: OnDate = None, by: By = ""
) -> None:
    """Add evidence: up to 100 files of 10 MiB each."""
    with open_ledger() as ledger:
        found = ledger.attach_evidence(name, _files(files), parse_day(on), by)
    notice(*found.notices)
    views.show_evidence(found)


@dispute.command()
def propose(
    name: Id,
    paths: Annotated[list[Path], typer.Argument(metavar="PATH…", help="Corrections, as input tables.")],
    on: OnDate = None,
    by: By = "",
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """As the claimant, propose corrections in place of any proposed before."""
    with open_ledger() as ledger:
        found = ledger.propose_corrections(name, _batch(ledger, paths, decimal, encoding), parse_day(on), by)
        notice(*found.notices)
        views.show_worth(ledger, found)


@dispute.command()
def extend(
    name: Id,
    until: Annotated[str, typer.Option(metavar="DATE", help="The new last day of talks.")],
    on: OnDate = None,
    by: By = "",
    note: Note = "",
) -> None:
    """Record the parties' agreement to talk for longer."""
    last = parse_day(until)
    assert last
    with open_ledger() as ledger:
        views.show_step(ledger.extend_dispute(name, last, parse_day(on), by, note))


@dispute.command()
def escalate(name: Id, on: OnDate = None, by: By = "", note: Note = "", seen: Seen = None) -> None:
    """Take it to the regulator, once the time for talks has run out."""
    with open_ledger() as ledger:
        views.show_step(ledger.escalate_dispute(name, parse_day(on), by, note, seen))


@dispute.command()
def withdraw(name: Id, on: OnDate = None, by: By = "", note: Note = "", seen: Seen = None) -> None:
    """As the claimant, drop it."""
    with open_ledger() as ledger:
        views.show_step(ledger.withdraw_dispute(name, parse_day(on), by, note, seen))


@dispute.command()
def resolve(
    name: Id,
    outcome: Annotated[str, typer.Option(help="upheld, partly_upheld, rejected or withdrawn.")],
    accepted: Annotated[
        list[Path] | None, typer.Option("--accept", metavar="PATH", help="Corrections to record, not those proposed.")
    ] = None,
    on: OnDate = None,
    by: By = "",
    note: Note = "",
    decimal: DecimalMark = None,
    encoding: Encoding = None,
    seen: Seen = None,
) -> None:
    """End it. Upholding records the corrections, and the next `vwem issue` adjusts the invoices."""
    with open_ledger() as ledger:
        corrections = _batch(ledger, accepted, decimal, encoding) if accepted else None
        views.show_step(ledger.resolve_dispute(name, outcome, parse_day(on), by, note, corrections, seen))


@dispute.command()
def show(
    name: Id,
    span: Annotated[str | None, typer.Option(help="Price the proposal over this span alone, before VAT.")] = None,
    save: Annotated[Path | None, typer.Option(metavar="DIR", help="Write its evidence files here.")] = None,
    as_json: Json = False,
    as_of: AsOf = None,
) -> None:
    """Show its steps, its evidence, and what its proposal is worth."""
    with open_ledger() as ledger:
        position = ledger.position(as_of)
        found = ledger.dispute(name, position)
        if save:
            views.save_evidence(ledger, found, save)
        if as_json:
            print_json(views.summary(found) | views.details(ledger, found, span, position))
        else:
            views.show_steps(found)
            views.show_worth(ledger, found, span, position)
            if not found.ended:
                say_how_to_approve(position)


@dispute.command("list")
def list_disputes(party: Party = None, as_json: Json = False, as_of: AsOf = None) -> None:
    """List the disputes."""
    with open_ledger() as ledger:
        found = ledger.disputes(party, as_of)
    if as_json:
        print_json([views.summary(each) for each in found])
    else:
        views.show_list(found)
