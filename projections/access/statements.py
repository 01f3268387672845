"""A plant's statement as its buyer may see it (C16 App. IV Art. 3 and 7; App. V, Table 02)."""

from dataclasses import replace

from projections.access.party import Party
from projections.statements.statement import Statement


def statement_seen(statement: Statement, reader: Party) -> Statement:
    """The plant's own figures stay. What passes between it and its other buyers, or the operator, does not."""
    if reader.party == statement.participant:
        return statement
    return replace(
        statement,
        publication=replace(statement.publication, answer=None),
        figures={topic: days for topic, days in statement.figures.items() if topic.kind in ("plant", "unit")},
        charges=reader.charges(statement.charges),
        items=[item for item in statement.items if item.buyer in ("", reader.party)],
        invoices=[invoice for invoice in statement.invoices if reader.sees(invoice)],
        notices=reader.notices(statement.notices),
    )
