"""Writes the result tables to a folder. No table appears until all of them are complete."""

import codecs
import shutil
from pathlib import Path
from tempfile import mkdtemp
from typing import BinaryIO, Self

from api.csv_text import csv_file
from api.table_csv import header_line, table_lines
from domain.invoices import Charges
from projections.findings import Findings, ranges
from projections.settlement.tables import DayTable


def charges_csv(charges: Charges) -> bytes:
    rows = ((*account, line, amount) for account, lines in charges.items() for line, amount in lines.items())
    return csv_file([("seller", "buyer", "plant", "line", "amount"), *rows])


def notices_csv(notices: Findings) -> bytes:
    # A range such as 1-3 would open as a date.
    rows = ((n.subject, n.day or "", ranges(n.periods).replace("-", ".."), n.message) for n in notices)
    return csv_file([("subject", "date", "periods", "notice"), *rows])


class ResultFolder:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: dict[str, BinaryIO] = {}
        self._accented: set[str] = set()

    def __enter__(self) -> Self:
        self._existed = self._folder.exists()
        self._folder.mkdir(parents=True, exist_ok=True)
        self._draft = Path(mkdtemp(prefix=".writing-", dir=self._folder))
        return self

    def add(self, name: str, table: DayTable) -> None:
        if name not in self._files:
            self._files[name] = (self._draft / f"{name}.csv").open("wb")
            self._files[name].write(header_line(table))
        if not all(subject.isascii() for subject in table.subjects):
            self._accented.add(name)
        self._files[name].write(table_lines(table))

    def write(self, name: str, content: bytes) -> None:
        (self._draft / f"{name}.csv").write_bytes(content)

    def __exit__(self, failure: object, *_: object) -> None:
        try:
            for file in self._files.values():
                file.close()
            if failure is None:
                self._publish()
        finally:
            shutil.rmtree(self._draft, ignore_errors=True)
        if failure is not None and not self._existed:
            self._folder.rmdir()

    def _publish(self) -> None:
        drafts = sorted(self._draft.iterdir())
        for draft in drafts:
            if (target := self._folder / draft.name).exists():
                target.open("ab").close()  # one that is open in Excel fails here, before old and new are mixed
        for draft in drafts:
            if draft.stem in self._accented:
                with draft.open("rb") as lines, (self._folder / draft.name).open("wb") as marked:
                    marked.write(codecs.BOM_UTF8)
                    shutil.copyfileobj(lines, marked)
            else:
                draft.replace(self._folder / draft.name)
