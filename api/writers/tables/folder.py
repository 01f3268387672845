"""Writes the result tables to a folder. No table appears until all of them are complete."""

import codecs
import shutil
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, Self

from api.writers.destinations.kinds import columns_in, header_of
from api.writers.tables.periods import header_line, table_lines
from ledger.files.destination import Destination, FileKind, check_folder, draft_name
from projections.settlement.tables import DayTable

# Columns may be added to a table, so it is known by those that every release writes. No table of facts has them all.
RESULT_COLUMNS = {
    "prices": "date period smp can fmp k cfmp pb_min pb_max",
    "unit_periods": "unit date period scheduled_mw qmq qdd qdu qbp qcon qsmp qdt rulebook",
    "plant_periods": "plant date period qmq qc qout qdu qbp qcon qsmp rsmp rbp rcon rdu rcan rdt rc rout rulebook",
    "buyer_periods": "buyer date period q qm1 cm1 qm2 cm2 rulebook",
    "customer_periods": "customer date period qkh qm qkhhc cdn cdppa ccl cbl rc rulebook",
    "contract_periods": "contract date period qm qc rc rulebook",
    "wire_periods": "wire date period kwh price private_wire rulebook",
    "dispatch": "unit date period qdd qmq qdu rulebook",
    "causes": "first_position last_position recorder reason seller buyer plant line before after change",
}


def _result_table(name: str, header: bytes) -> FileKind:
    columns = set(columns_in(header))
    always = set(RESULT_COLUMNS[name].split()) if name in RESULT_COLUMNS else columns
    # A column that we do not write is someone's own work.
    return FileKind("a result table", lambda path: always <= set(header_of(path)) <= columns)


class ResultFolder:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._destinations: dict[str, Destination] = {}
        self._files: dict[str, BinaryIO] = {}
        self._accented: set[str] = set()

    def __enter__(self) -> Self:
        check_folder(self._folder)
        self._existed = self._folder.exists()
        self._draft = self._folder / draft_name()
        self._draft.mkdir(parents=True)  # on Windows, files from a mkdtemp folder could be opened only by their owner
        return self

    def add(self, name: str, table: DayTable) -> None:
        if name not in self._files:
            header = header_line(table)
            self._files[name] = self._begin(name, header).open("wb")
            self._files[name].write(header)
        if not all(subject.isascii() for subject in table.subjects):
            self._accented.add(name)
        self._files[name].write(table_lines(table))

    def write(self, name: str, content: bytes) -> None:
        self._begin(name, content.partition(b"\n")[0]).write_bytes(content)

    def _begin(self, name: str, header: bytes) -> Path:
        self._destinations[name] = Destination(self._folder / f"{name}.csv", _result_table(name, header))
        return self._draft / name

    def __exit__(self, failure: object, *_: object) -> None:
        try:
            for file in self._files.values():
                file.close()
            if failure is None:
                self._publish()
        finally:
            shutil.rmtree(self._draft, ignore_errors=True)
        if failure is not None and not self._existed:
            with suppress(OSError):  # a report may have been written there
                self._folder.rmdir()

    def _publish(self) -> None:
        for destination in self._destinations.values():
            destination.check()  # one that was since opened in Excel fails here, before old and new are mixed
        for name, destination in self._destinations.items():
            if name in self._accented:
                with (self._draft / name).open("rb") as lines, destination.open() as marked:
                    marked.write(codecs.BOM_UTF8)
                    shutil.copyfileobj(lines, marked)
            else:
                destination.take(self._draft / name)
