"""What the commands that approve something share, and how a month is shown before it is issued."""

from typing import TYPE_CHECKING, Annotated

import typer

from api.cli.common import notice, say, show_table

if TYPE_CHECKING:
    from projections.billing.issue_preview import IssuePreview

Seen = Annotated[
    int | None,
    typer.Option("--seen", metavar="POSITION", help="Refuse if what you approve has changed since this position."),
]


def say_how_to_approve(position: int) -> None:
    say(f"To approve only what is shown here, add --seen {position}.")


def show_issue_preview(preview: "IssuePreview") -> None:
    notice(*preview.findings, *preview.notices)
    if preview.revision is None:
        say(f"Nothing to issue for {preview.month}: no figure differs from what has been invoiced.")
        return
    if preview.amounts:
        headers = ["Seller", "Buyer", "Plant", "Kind", "Invoice", "The month", "Compared with", "Change"]
        rows = (
            [*amount.account, amount.kind, amount.total, amount.month_total, amount.compared_with, amount.change]
            for amount in preview.amounts
        )
        title = "In đồng with VAT. An adjustment is compared with the month so far, an original with the month before."
        show_table(headers, rows, title)
    say(f"A dry run: revision {preview.revision} of {preview.month} was not issued.")
    say_how_to_approve(preview.position)
