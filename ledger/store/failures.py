"""A database's errors in plain words, with what to do about them."""

import sqlite3

from domain.errors import DamagedLedger, Refusal, StoreFailure

NOT_A_DATABASE = "is not a ledger: the file is of some other kind. It was left as it is."
_UNCHANGED = "Nothing was recorded."
_FULL = f"is on a disk that is full. {_UNCHANGED} Free some space, then try again."
_LOCKED = f"stayed locked by another program for too long. {_UNCHANGED} Try again when it has finished."
_READ_ONLY = f"is read-only here: it can be read and audited, but not added to. {_UNCHANGED}"
_DAMAGED = "is damaged. Restore it from a backup, then run `vwem audit`."
_CONNECTION_LOST = "could not be reached, or the connection was lost. A write that was under way is not recorded."

# By SQLite's name for the error, or PostgreSQL's SQLSTATE. The first that begins the code is used.
_ADVICE = {
    "SQLITE_NOTADB": NOT_A_DATABASE,
    "SQLITE_CANTOPEN": "cannot be opened. Check that you may read the file, and write to its folder.",
    "SQLITE_READONLY_ROLLBACK": "has an interrupted write to undo. Open it once with the right to write to it.",
    "SQLITE_READONLY": _READ_ONLY,
    "SQLITE_FULL": _FULL,
    "SQLITE_IOERR": "could not be read or written. Check that its disk is connected and not full, then try again.",
    "SQLITE_BUSY": _LOCKED,
    "SQLITE_CORRUPT": _DAMAGED,
    "08": _CONNECTION_LOST,
    "57P": _CONNECTION_LOST,
    "25006": _READ_ONLY,
    "42501": f"does not allow this to your database role. {_UNCHANGED}",
    "53100": _FULL,
    "55P03": _LOCKED,
    "XX001": _DAMAGED,
    "XX002": _DAMAGED,
}


class UnknownOutcome(StoreFailure):
    """Unlike any other refusal, this does not mean that nothing was recorded."""


def unknown_outcome(ledger: str, what_happened: str) -> str:
    return (
        f"The last step of a write to {ledger} {what_happened}, so its outcome is unknown: it is recorded whole, "
        "or not at all. Look at the end of `vwem log` before you repeat it."
    )


def is_cut_off(error: BaseException | None) -> bool:
    code = code_of(error)
    return not code or code.startswith(("08", "57P", "SQLITE_IOERR"))


def code_of(error: BaseException | None) -> str:
    return getattr(error, "sqlite_errorname", None) or getattr(error, "sqlstate", None) or ""


def _advice_on(error: BaseException | None) -> str:
    if code := code_of(error):
        return next((advice for known, advice in _ADVICE.items() if code.startswith(known)), "failed.")
    if isinstance(error, sqlite3.OperationalError | UnicodeDecodeError):  # the driver met text that is not UTF-8
        return _DAMAGED
    return _CONNECTION_LOST if type(error).__name__ in ("OperationalError", "ConnectionTimeout") else "failed."


def in_plain_words(ledger: str, error: BaseException | None) -> Refusal:
    advice, said = _advice_on(error), str(error).strip().partition("\n")[0][:300]
    return (DamagedLedger if advice == _DAMAGED else StoreFailure)(f"{ledger} {advice} The database said: {said}")
