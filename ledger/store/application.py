"""The eventsourcing application, on an engine of our own."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from eventsourcing.application import Application
from eventsourcing.persistence import InfrastructureFactory, StoredEvent
from eventsourcing.utils import Environment, EnvType
from eventsourcing_sqlalchemy.datastore import SQLAlchemyDatastore
from eventsourcing_sqlalchemy.factory import SQLAlchemyFactory
from eventsourcing_sqlalchemy.recorders import SQLAlchemyApplicationRecorder
from sqlalchemy import Connection, Engine
from sqlalchemy.orm import sessionmaker

from ledger.store.envelopes import StrictMapper
from ledger.store.rows import insert
from ledger.store.schema import events


def _row(stored: StoredEvent, dialect: str) -> tuple[object, ...]:
    stream = stored.originator_id
    position = stored.originator_version
    assert isinstance(stream, UUID)
    return position, stream.bytes if dialect == "sqlite" else stream, position, stored.topic, stored.state


class GaplessRecorder(SQLAlchemyApplicationRecorder):
    """Gives each event its position as its id. A database's own sequence would leave gaps after a rollback."""

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> list[int]:
        """Takes the `connection` that holds the write lock. The library's own transaction is shared by every store."""
        connection: Connection = kwargs["connection"]
        insert(connection, events, (_row(stored, connection.dialect.name) for stored in stored_events))
        return [stored.originator_version for stored in stored_events]


class _Factory(SQLAlchemyFactory):
    application_recorder_class = GaplessRecorder


class Market(Application[UUID]):
    name = "market"  # names the table market_events, whatever this class is called
    recorder: GaplessRecorder

    def __init__(self, engine: Engine) -> None:
        self._sessions = sessionmaker(engine)
        super().__init__()

    def construct_env(self, name: str, env: EnvType | None = None) -> Environment:
        # The library would read the process's environment, where a stray variable could redirect the store.
        return Environment(name, {"CREATE_TABLE": "no"})

    def construct_factory(self, env: Environment) -> InfrastructureFactory[Any]:
        factory = _Factory(env)
        factory.datastore = SQLAlchemyDatastore(session_maker=self._sessions)
        return factory

    def construct_mapper(self) -> StrictMapper:
        return StrictMapper()
