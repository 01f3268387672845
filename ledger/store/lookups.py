"""Holds PostgreSQL's own indexes to the rows, as SQLite's integrity check does. Any role that can read may run it."""

from sqlalchemy import Connection, Table, inspect

from ledger.store.schema import events, index

_BY_LOOKUP = {"seqscan": "off", "sort": "off", "incremental_sort": "off", "indexscan": "on", "indexonlyscan": "on"}
_BY_ROWS = {"seqscan": "on", "sort": "on", "bitmapscan": "off", "indexscan": "off", "indexonlyscan": "off"}


def false_lookups(connection: Connection, last: int) -> list[str]:
    """The indexes that give other rows, or another order, than their table does up to a position."""
    found = []
    for table in (events, index):
        inspector = inspect(connection)
        key = inspector.get_pk_constraint(table.name)
        listed = {each["name"]: each["column_names"] for each in inspector.get_indexes(table.name)}
        for name, columns in ({key["name"]: key["constrained_columns"]} | listed).items():
            own = [column for column in columns if column and column in table.columns]
            if own and len(own) == len(columns):
                query = _digest_query(table, own, last)
                if _planned(connection, _BY_LOOKUP, query) != _planned(connection, _BY_ROWS, query):
                    found.append(str(name))
    return found


def _digest_query(table: Table, columns: list[str], last: int) -> str:
    """The order leaves the planner only that index, and "+ 0" keeps it off the one by position."""
    listed = ", ".join(f'"{column}"' for column in columns)
    (position,) = table.primary_key.columns.keys()
    ranked = (
        f"SELECT row_number() OVER (ORDER BY {listed}) AS place, ROW({listed})::text AS entry, {position} AS own "
        f"FROM {table.name} WHERE {position} + 0 <= {last:d}"
    )
    sums = "sum(hashtextextended(entry, place)), sum(hashtextextended(entry, own))"
    return f"SELECT count(*), {sums} FROM ({ranked}) AS ranked"


def _planned(connection: Connection, plans: dict[str, str], query: str) -> tuple[object, ...]:
    """The settings end with the transaction."""
    for plan, allowed in plans.items():
        connection.exec_driver_sql(f"SET LOCAL enable_{plan} = {allowed}")
    return tuple(connection.exec_driver_sql(query).one())
