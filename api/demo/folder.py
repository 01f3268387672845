"""The demo's own folder. Building the demo again replaces only the files that it made."""

from pathlib import Path

from api.demo.market import DEMO, Stop, write_market
from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message, Option

_MARK = "ABOUT-THIS-DEMO.txt"
_ABOUT = (
    "A made-up market. `vwem demo` replaces demo.db and the tables beside it, so keep nothing of your own in them.\n"
)


class DemoFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.ledger = path / "demo.db"
        self.market = path / "market"

    def clear(self) -> None:
        if (
            self.path.exists()
            and not (self.path / _MARK).is_file()
            and (self.path.is_file() or any(self.path.iterdir()))
        ):
            taken = Message(
                "demo.folder_taken",
                "{path} holds something other than the demo. Name a new or empty folder with {option}.",
            )
            raise Refusal(taken.filled(path=str(self.path), option=Option("dir")))
        self.path.mkdir(parents=True, exist_ok=True)
        (self.path / _MARK).write_text(_ABOUT, encoding="utf-8")
        for file in (self.ledger, self.path / "demo.db-journal", *self.market.glob("*.csv")):
            file.unlink(missing_ok=True)

    def write_market(self, month: Span, stop: Stop) -> Path:
        write_market(self.market, month, DEMO, stops=[stop])
        return self.market

    def write(self, name: str, *lines: str) -> Path:
        path = self.path / name
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return path
