"""The console's menu. Every task is also on the page that lists them all."""

from typing import Literal, NamedTuple

from api.tasks.roles import EVERY_ROLE, INSIDERS, OPERATOR, PARTIES, Roles
from domain.messages import Message, label


class Item(NamedTuple):
    path: str
    text: Message
    roles: Roles = EVERY_ROLE
    also: tuple[str, ...] = ()  # other paths under which it is the current one

    needs: Literal["", "party", "contracts", "market"] = ""  # one party as reader, its forward contracts, or every bid

    def is_current(self, path: str) -> bool:
        if self.path == "/do" and any(path == item.path != "/do" for items in MENU.values() for item in items):
            return False
        return path == self.path or any(f"{path}/".startswith(f"{start}/") for start in (self.path, *self.also))


MENU = {
    label("Settlement"): (
        Item("/money", label("Your money"), needs="party"),
        Item("/contracts", label("Earnings by contract"), needs="contracts"),
        Item("/month", label("The month at a glance"), also=("/", "/charges")),
        Item("/day", label("A day's figures")),
        Item("/merit-order", label("Merit order"), needs="market"),
        Item("/surveillance", label("Market surveillance"), INSIDERS),
        Item("/schedule", label("The day's schedule"), needs="market"),
        Item("/water", label("Water values"), needs="market"),
        Item("/differences", label("Differences")),
        Item("/reconcile", label("Check a statement"), also=("/check", "/start")),
    ),
    label("Procedure"): (
        Item("/confirmations", label("Operating events")),
        Item("/statements", label("Statements")),
        Item("/invoices", label("Invoices"), also=("/invoice",)),
        Item("/disputes", label("Disputes")),
        Item("/do/reports", label("Published reports")),
        Item("/do/calendar", label("Due and overdue")),
        Item("/bank", label("Bank statement"), PARTIES),
    ),
    label("Ledger"): (
        Item("/import", label("Import"), OPERATOR),
        Item("/audit", label("Audit"), INSIDERS, also=("/story",)),
        Item("/open", label("Open an audit bundle"), INSIDERS),
        Item("/log", label("Event log")),
        Item("/do", label("All tasks")),
    ),
}
