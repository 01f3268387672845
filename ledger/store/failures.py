"""A database's errors in plain words, with what to do about them."""

import sqlite3

from domain.errors import DamagedLedger, Refusal, StoreFailure
from domain.messages import Action, Message

NOT_A_DATABASE = Message(
    "store.not_a_database", "{ledger} is not a ledger: the file is of some other kind. It was left as it is."
)
INTERRUPTED = Message(
    "store.interrupted",
    "The last step of a write to {ledger} was interrupted, so its outcome is unknown: it is recorded "
    "whole, or not at all. Look at the end of {log} before you repeat it.",
).filled(log=Action("log"))
CUT_OFF = Message(
    "store.cut_off",
    "The last step of a write to {ledger} was cut off, so its outcome is unknown: it is recorded "
    "whole, or not at all. Look at the end of {log} before you repeat it.",
).filled(log=Action("log"))
_FULL = Message(
    "store.disk_full", "{ledger} is on a disk that is full. Nothing was recorded. Free some space, then try again."
)
_LOCKED = Message(
    "store.locked",
    "{ledger} stayed locked by another program for too long. Nothing was recorded. Try again when it has finished.",
)
_READ_ONLY = Message(
    "store.read_only", "{ledger} is read-only here: it can be read and audited, but not added to. Nothing was recorded."
)
_DAMAGED = Message("store.damaged", "{ledger} is damaged. Restore it from a backup, then run {audit}.").filled(
    audit=Action("audit")
)
_CONNECTION_LOST = Message(
    "store.unreachable",
    "{ledger} could not be reached, or the connection was lost. A write that was under way is not recorded.",
)
_FAILED = Message("store.failed", "{ledger} failed.")

# By SQLite's name for the error, or PostgreSQL's SQLSTATE. The first that begins the code is used.
_ADVICE = {
    "SQLITE_NOTADB": NOT_A_DATABASE,
    "SQLITE_CANTOPEN": Message(
        "store.cannot_open", "{ledger} cannot be opened. Check that you may read the file, and write to its folder."
    ),
    "SQLITE_READONLY_ROLLBACK": Message(
        "store.write_to_undo", "{ledger} has an interrupted write to undo. Open it once with the right to write to it."
    ),
    "SQLITE_READONLY": _READ_ONLY,
    "SQLITE_FULL": _FULL,
    "SQLITE_IOERR": Message(
        "store.disk_error",
        "{ledger} could not be read or written. Check that its disk is connected and not full, then try again.",
    ),
    "SQLITE_BUSY": _LOCKED,
    "SQLITE_CORRUPT": _DAMAGED,
    "08": _CONNECTION_LOST,
    "57P": _CONNECTION_LOST,
    "25006": _READ_ONLY,
    "42501": Message("store.not_granted", "{ledger} does not allow this to your database role. Nothing was recorded."),
    "53100": _FULL,
    "55P03": _LOCKED,
    "XX001": _DAMAGED,
    "XX002": _DAMAGED,
}


class UnknownOutcome(StoreFailure):
    """Unlike any other refusal, this does not mean that nothing was recorded."""


class NotADatabase(StoreFailure):
    """The file is of some other kind, such as a bundle."""


def is_cut_off(error: BaseException | None) -> bool:
    code = code_of(error)
    return not code or code.startswith(("08", "57P", "SQLITE_IOERR"))


def code_of(error: BaseException | None) -> str:
    return getattr(error, "sqlite_errorname", None) or getattr(error, "sqlstate", None) or ""


def _advice_on(error: BaseException | None) -> Message:
    if code := code_of(error):
        return next((advice for known, advice in _ADVICE.items() if code.startswith(known)), _FAILED)
    if isinstance(error, sqlite3.OperationalError | UnicodeDecodeError):  # the driver met text that is not UTF-8
        return _DAMAGED
    return _CONNECTION_LOST if type(error).__name__ in ("OperationalError", "ConnectionTimeout") else _FAILED


def in_plain_words(ledger: str, error: BaseException | None) -> Refusal:
    advice = _advice_on(error)
    said = str(error).strip().partition("\n")[0][:300]
    kind = {_DAMAGED: DamagedLedger, NOT_A_DATABASE: NotADatabase}.get(advice, StoreFailure)
    return kind(
        Message(
            "store.database_said", "{advice} The database said: {said}", advice=advice.filled(ledger=ledger), said=said
        )
    )
