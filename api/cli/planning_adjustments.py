"""`vwem plan propose`, `approve`, `sign`, `reject`, `annul` and `adjustments`."""

from typing import Annotated

import typer

from api.cli.common import (
    AsOf,
    Json,
    MonthText,
    OnDate,
    notice,
    open_ledger,
    parse_day,
    print_json,
    say,
    show_table,
    warn,
)
from domain.planning.adjustment import QcAdjustment

adjustment_commands = typer.Typer()

Name = Annotated[str, typer.Argument(metavar="ID", help="Such as QC-0001.")]
Reason = Annotated[str, typer.Option(help="Why.")]


def _moves(adjustment: QcAdjustment) -> list[str]:
    proposal = adjustment.proposal
    lines = [f"  {move.month}: {move.before_kwh:,} → {move.after_kwh:,} kWh" for move in proposal.moves]
    change = f"changes by {proposal.year_change_kwh:+,} kWh" if proposal.year_change_kwh else "holds"
    return [f"{proposal.plant}, {proposal.ground.replace('_', ' ')}:", *lines, f"The year's total {change}."]


@adjustment_commands.command()
def propose(
    ground: Annotated[str, typer.Argument(help="repair-moved, hydrology, availability or repair-brought-forward.")],
    plant: str,
    month: MonthText,
    on: OnDate = None,
    changed: Annotated[str | None, typer.Option(metavar="DATE", help="When a moved repair's plan changed.")] = None,
    ends: Annotated[str | None, typer.Option(metavar="DATE", help="When a repair brought forward ends.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would move, and record nothing.")] = False,
) -> None:
    """Propose an adjustment of Qc from MONTH on, and print its id."""
    with open_ledger() as ledger:
        proposed = ledger.propose_qc_adjustment(
            ground,
            plant,
            month,
            parse_day(on),
            changed_on=parse_day(changed),
            repair_ends=parse_day(ends),
            dry_run=dry_run,
        )
    notice(*proposed.notices)
    (say if dry_run else warn)("\n".join(_moves(proposed.adjustment)))
    say("A dry run: nothing was recorded." if dry_run else proposed.adjustment.id)


def _show_status(adjustment: QcAdjustment) -> None:
    waiting = [party for party in adjustment.proposal.parties if party not in adjustment.signed_by]
    signatures = f", and is to be signed by {' and '.join(waiting)}" if adjustment.status == "approved" else ""
    say(f"{adjustment.id} is {adjustment.status}{signatures}.")


def _remind_to_record(adjustment: QcAdjustment) -> None:
    months = ", ".join(move.month for move in adjustment.proposal.moves)
    notice(f"For settlement to see this, run `vwem plan qc MONTH --record` for {months}.")


@adjustment_commands.command()
def approve(name: Name, on: OnDate = None) -> None:
    """Record the regulator's approval, from which an adjustment counts."""
    with open_ledger() as ledger:
        _show_status(adjustment := ledger.approve_qc_adjustment(name, parse_day(on)))
    _remind_to_record(adjustment)


@adjustment_commands.command()
def sign(name: Name, by: Annotated[str, typer.Option(metavar="ID", help="Who signs.")], on: OnDate = None) -> None:
    """Record a party's signature on an approved adjustment."""
    with open_ledger() as ledger:
        _show_status(ledger.sign_qc_adjustment(name, by, parse_day(on)))


@adjustment_commands.command()
def reject(name: Name, reason: Reason, on: OnDate = None) -> None:
    """End a proposal that is not approved."""
    with open_ledger() as ledger:
        _show_status(ledger.reject_qc_adjustment(name, reason, parse_day(on)))


@adjustment_commands.command()
def annul(name: Name, reason: Reason, on: OnDate = None) -> None:
    """Take back an approved adjustment."""
    with open_ledger() as ledger:
        _show_status(adjustment := ledger.annul_qc_adjustment(name, reason, parse_day(on)))
    _remind_to_record(adjustment)


def _as_json(adjustment: QcAdjustment) -> dict[str, object]:
    proposal = adjustment.proposal
    return {
        "id": adjustment.id,
        "plant": proposal.plant,
        "ground": proposal.ground,
        "proposed_on": proposal.on,
        "status": adjustment.status,
        "signed_by": adjustment.signed_by,
        "moves": [move.model_dump(exclude={"hours"}) for move in proposal.moves],
    }


@adjustment_commands.command()
def adjustments(as_of: AsOf = None, json: Json = False) -> None:
    """List the monthly adjustments, and where each stands."""
    with open_ledger() as ledger:
        found = ledger.qc_adjustments(as_of)
    if json:
        return print_json([_as_json(adjustment) for adjustment in found])
    rows = (
        [one.id, one.proposal.plant, one.proposal.ground, one.status, move.month, move.before_kwh, move.after_kwh]
        for one in found
        for move in one.proposal.moves
    )
    return show_table(["Id", "Plant", "Ground", "Status", "Month", "Before, kWh", "After, kWh"], rows)
