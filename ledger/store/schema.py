"""The ledger's tables, and the triggers that guard the events."""

import re

from sqlalchemy import (
    BigInteger,
    Column,
    Connection,
    Dialect,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    Uuid,
    cast,
    inspect,
    select,
)

from domain.errors import DamagedLedger, StoreFailure
from domain.messages import Message

FORMAT_VERSION = 1
_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")

metadata = MetaData()
_Position = BigInteger().with_variant(Integer, "sqlite")


class _Name(TypeDecorator[str]):
    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        # A name from a URL or a terminal may hold what no database takes. It then matches nothing, and is no error.
        return value and _UNSTORABLE.sub("\ufffd", value)


# The eventsourcing library's table. It is stated here so that no release of the library can change the format.
events = Table(
    "market_events",
    metadata,
    Column("id", _Position, primary_key=True, autoincrement=False),
    Column("originator_id", Uuid().with_variant(LargeBinary, "sqlite"), nullable=False),
    Column("originator_version", _Position, nullable=False),
    Column("topic", Text, nullable=False),
    Column("state", LargeBinary, nullable=False),
    Index("market_events_aggregate_idx", "originator_id", "originator_version", unique=True),
)
# SQLite keeps any type in any column, and an edit by hand turns bytes into text.
state = cast(events.c.state, LargeBinary).label("state")

index = Table(
    "market_index",
    metadata,
    Column("position", _Position, primary_key=True, autoincrement=False),
    *(Column(name, _Name, nullable=False) for name in ("topic", "kind", "subject", "key", "first_day", "last_day")),
    Index("market_index_by_day", "kind", "last_day"),
    Index("market_index_by_subject", "kind", "subject", "last_day"),
    Index("market_index_by_key", "kind", "key"),
)

ledger_format = Table("market_format", metadata, Column("version", Integer, nullable=False))

_REFUSAL = "events are append-only: record a correction instead"
_ABORT = f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
_TRIGGERS = {
    "sqlite": [
        f"CREATE TRIGGER market_events_no_update BEFORE UPDATE ON market_events {_ABORT}",
        f"CREATE TRIGGER market_events_no_delete BEFORE DELETE ON market_events {_ABORT}",
        # INSERT OR REPLACE deletes rows without firing the trigger above.
        "CREATE TRIGGER market_events_no_replace BEFORE INSERT ON market_events WHEN NEW.originator_version != NEW.id "
        f"OR NEW.id <= (SELECT coalesce(max(id), 0) FROM market_events) {_ABORT}",
    ],
    "postgresql": [
        "CREATE OR REPLACE FUNCTION market_events_refuse() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE EXCEPTION '{_REFUSAL}'; END $$",
        "CREATE TRIGGER market_events_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON market_events "
        "FOR EACH STATEMENT EXECUTE FUNCTION market_events_refuse()",
    ],
}


def create(connection: Connection) -> None:
    metadata.create_all(connection)
    connection.execute(ledger_format.insert().values(version=FORMAT_VERSION))
    for statement in _TRIGGERS[connection.dialect.name]:
        connection.exec_driver_sql(statement)


def checked_tables(connection: Connection, name: str) -> set[str]:
    """The database's tables. It must hold none at all, or a ledger in a format that this release reads."""
    tables = set(inspect(connection).get_table_names())
    if ledger_format.name in tables:
        _check_version(list(connection.scalars(select(ledger_format.c.version))), name)
    if events.name not in tables and tables & set(metadata.tables):
        raise DamagedLedger(
            Message(
                "store.table_lost",
                "{ledger} has lost its table {table}. Restore it from a backup.",
                ledger=name,
                table=events.name,
            )
        )
    if tables and ledger_format.name not in tables and not _has_events(connection, tables):
        raise StoreFailure(
            Message(
                "store.other_tables",
                "{ledger} is not a ledger: it holds other tables, such as {table!r}. It was left as it is. Give "
                "the ledger a file or database of its own.",
                ledger=name,
                table=min(tables)[:60],
            )
        )
    return tables


def _has_events(connection: Connection, tables: set[str]) -> bool:
    columns = inspect(connection).get_columns(events.name) if events.name in tables else []
    return [column["name"] for column in columns] == events.columns.keys()


def _check_version(versions: list[object], name: str) -> None:
    for version in versions:
        if not isinstance(version, int) or version < 1:
            raise DamagedLedger(
                Message(
                    "store.format_unknown",
                    "{ledger} does not say which format it has. Restore it from a backup.",
                    ledger=name,
                )
            )
        if version > FORMAT_VERSION:
            raise StoreFailure(
                Message(
                    "store.format_newer",
                    "{ledger} has format {version}, which a newer release wrote. This release reads up to format "
                    "{known}: upgrade vwem-ledger.",
                    ledger=name,
                    version=version,
                    known=FORMAT_VERSION,
                )
            )
