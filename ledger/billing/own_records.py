"""One row of a participant's own tables, typed in and not imported."""

from collections.abc import Mapping

from pydantic import ValidationError

from domain.errors import Refusal
from domain.event import Source
from domain.facts.fact import Batch, Entry
from domain.facts.values import without_direction_controls
from domain.messages import Message
from domain.validation import causes_of
from ledger.context import Context, R
from ledger.recording.importing import record


def record_row(context: Context, table: type[R], cells: Mapping[str, object], reason: str = "") -> R:
    """As in an import, the same row again changes nothing, and a different one needs a reason."""
    typed = {name: without_direction_controls(cell) if isinstance(cell, str) else cell for name, cell in cells.items()}
    try:
        row = table.model_validate(typed)
    except ValidationError as error:
        raise Refusal(Message("row.invalid", "Nothing was recorded. Mend these:"), causes_of(error)) from None
    record(context, Batch([Entry(row, Source(file=table.KIND))]), reason)
    return row
