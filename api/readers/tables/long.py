"""A series with one row for each subject, day and period, read a column at a time."""

import numpy as np

from api.layouts.inputs import RETRACT
from api.readers.grid import Row
from api.readers.tables.body import Body
from api.readers.tables.chunks import chunks_of
from api.readers.tables.coding import UNREADABLE, Coder, coder_for
from api.readers.tables.header import Header
from api.readers.tables.sheets import ROW, Coded, add_sheets
from api.readers.tables.undirected import await_direction, gives_no_direction
from api.readers.tables.values import EMPTY
from domain.exact import ABSENT, Ints, Mask
from domain.messages import Message

_LABELLED = ("day", "moment", "slots")  # the kinds of column in which "Total" cannot be data


def read_long(body: Body, header: Header) -> None:
    subjects: dict[str, int] = {}
    coders = {f.column.name: coder_for(f.column, f.measure, body.intake, subjects) for f in header.fields}
    pieces: dict[str, list[Ints]] = {name: [] for name in (*coders, ROW)}
    for first, chunk in chunks_of(body):
        codes = {field.column.name: chunk.codes(field.index, coders[field.column.name]) for field in header.fields}
        codes[ROW] = np.arange(first, first + chunk.size, dtype=np.int64)
        faults = _faults(header, codes)
        faulty = np.logical_or.reduce(list(faults.values()))
        for at in np.flatnonzero(faulty).tolist():
            at_fault = {name: coders.get(name) for name, mask in faults.items() if mask[at]}
            _report(body, header, first + at, chunk.row(at), at_fault)
        for name, column in codes.items():
            pieces[name].append(column[~faulty] if faulty.any() else column)
    if pieces[ROW]:
        columns = {name: np.concatenate(pieces.pop(name)) for name in list(pieces)}
        add_sheets(Coded(header.table, columns, list(subjects)), body.grid, body.intake)
    titles = {field.column.name: field.title for field in header.fields}
    if gives_no_direction(title := titles.get("export_kwh", "")) and "import_kwh" not in titles:
        await_direction(body.grid, title, body.intake, lambda _: True)


def _faults(header: Header, codes: dict[str, Ints]) -> dict[str, Mask]:
    """For each column, the rows where it is unreadable or wrongly empty. A retraction needs only its key."""
    stated = codes[RETRACT.name] != 1 if RETRACT.name in codes else np.ones(len(codes[ROW]), np.bool_)
    faults = {}
    for column in (*header.table.columns, RETRACT):
        if column.name in codes:
            fault = codes[column.name] <= (UNREADABLE if column.may_be_empty else ABSENT)
            faults[column.name] = fault if column.key else fault & stated
        elif column.required:
            faults[column.name] = stated
    return faults


def _report(body: Body, header: Header, number: int, row: Row, faulty: dict[str, Coder | None]) -> None:
    fields = {field.column.name: field for field in header.fields}
    if body.is_filler(number, row, [field.index for field in header.fields if field.column.kind in _LABELLED]):
        return
    for name, coder in faulty.items():
        if coder is None:
            lacking = Message(
                "row.not_retraction", "it is not a retraction, so it needs a column {column}.", column=name
            )
            body.intake.problem(body.grid.place(number), lacking)
        else:
            cell = row[fields[name].index]
            cause = EMPTY if coder[cell] == ABSENT else coder.cause(cell)
            body.intake.problem(body.grid.place(number, fields[name].title), cause)
