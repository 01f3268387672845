"""The list of estimated readings, in the form at the end of Decision 35/2011."""

from collections.abc import Sequence

from api.writers.documents.model import Cell, Column, Document, Lang, Signature, Table
from domain.exact import MILLI, unscaled
from domain.market_time import Span
from domain.messages import Message, label
from ledger.store import Head
from projections.metering.estimates import EstimatedInterval

METHODS = {
    "agreed": label("As the parties agreed"),
    "backup": label("Backup meter"),
    "node_balance": label("Balance at the node"),
    "scada": label("SCADA samples"),
    "dispatch_log": label("Dispatch log"),
    "quadratic": label("Quadratic interpolation"),
    "linear": label("Linear interpolation"),
}
_SIGNERS = (
    label("Meter data manager"),
    label("Generator"),
    Message("document.single_buyer", "Single buyer"),
)


def estimation_report(span: Span, rows: Sequence[EstimatedInterval], head: Head, lang: Lang) -> Document:
    estimated = label("Estimated energy (kWh)")
    columns = [
        Column(label("Metering point")),
        Column(label("Date")),
        Column(Message("document.time", "Time")),
        Column(label("Export"), estimated),
        Column(Message("document.import", "Import"), estimated),
        Column(label("Method")),
        Column(label("Worked from")),
        Column(label("Note")),
    ]
    sums = [
        unscaled(sum(wh), MILLI) for wh in ([r.estimate.export_wh for r in rows], [r.estimate.import_wh for r in rows])
    ]
    total: list[Cell] = [label("Total"), None, None, *sums]
    return Document(
        label("LIST OF ESTIMATED METER READINGS"),
        lang,
        subtitle=label("Under Decision 35/QĐ-ĐTĐL (2011), for {span}").filled(span=span),
        tables=[Table("", columns, [_row(row) for row in rows], total)],
        closing=[label("Attached:")],
        signatures=[Signature(signer) for signer in _SIGNERS],
        provenance=[(Message("document.ledger_position", "Ledger position"), head.position), ("SHA-256", head.hash)],
        landscape=True,
    )


def _row(row: EstimatedInterval) -> list[Cell]:
    clock = "-".join(f"{half // 2:02d}:{half % 2 * 30:02d}" for half in (row.interval - 1, row.interval))
    energies = (unscaled(wh, MILLI) for wh in (row.estimate.export_wh, row.estimate.import_wh))
    note = label("Replaced by a real reading") if row.real_wh else None
    point = f"{row.meter.meter} ({row.meter.subject})"
    return [point, row.day, clock, *energies, METHODS[row.estimate.method], row.estimate.inputs, note]
