"""The tables beside the events, and the triggers that guard the events."""

from sqlalchemy import BigInteger, Column, Connection, Index, Integer, MetaData, Table, Text

FORMAT_VERSION = 1

metadata = MetaData()

index = Table(
    "market_index",
    metadata,
    Column("position", BigInteger().with_variant(Integer, "sqlite"), primary_key=True, autoincrement=False),
    Column("topic", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("key", Text, nullable=False),
    Column("first_day", Text, nullable=False),
    Column("last_day", Text, nullable=False),
    Index("market_index_by_day", "kind", "last_day"),
    Index("market_index_by_subject", "kind", "subject", "last_day"),
    Index("market_index_by_key", "kind", "key"),
)

ledger_format = Table("market_format", metadata, Column("version", Integer, nullable=False))

_REFUSAL = "events are append-only: record a correction instead"
_TRIGGERS = {
    "sqlite": [
        f"CREATE TRIGGER market_events_no_{verb.lower()} BEFORE {verb} ON market_events "
        f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
        for verb in ("UPDATE", "DELETE")
    ],
    "postgresql": [
        "CREATE FUNCTION market_events_refuse() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE EXCEPTION '{_REFUSAL}'; END $$",
        "CREATE TRIGGER market_events_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON market_events "
        "FOR EACH STATEMENT EXECUTE FUNCTION market_events_refuse()",
    ],
}


def create(connection: Connection, events: Table) -> None:
    events.create(connection)
    metadata.create_all(connection)
    connection.execute(ledger_format.insert().values(version=FORMAT_VERSION))
    for statement in _TRIGGERS[connection.dialect.name]:
        connection.exec_driver_sql(statement)
