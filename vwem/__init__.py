"""The whole public surface under one name: `from vwem import Ledger, read_files`."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from api.readers import ReadOptions, read_files, read_rows, read_tables
    from ledger import Ledger, Refusal, verify
    from ledger.following.events import LoggedEvent
    from ledger.following.market_log import MarketLog

__all__ = [
    "Ledger",
    "LoggedEvent",
    "MarketLog",
    "ReadOptions",
    "Refusal",
    "read_files",
    "read_rows",
    "read_tables",
    "verify",
]

_HOMES = {
    "Ledger": "ledger",
    "LoggedEvent": "ledger.following.events",
    "MarketLog": "ledger.following.market_log",
    "Refusal": "ledger",
    "verify": "ledger",
}
_LAYERS = ("api", "ledger", "projections", "domain")


def __getattr__(name: str) -> Any:
    """Each name is loaded when it is asked for, so a module of your own called `api` hides only the readers."""
    if name not in __all__:
        raise AttributeError(f"module 'vwem' has no attribute {name!r}")
    home = _HOMES.get(name, "api.readers")
    for package in _LAYERS[_LAYERS.index(home.partition(".")[0]) :]:
        _require_ours(package, name)
    return getattr(import_module(home), name)


def _require_ours(package: str, wanted: str) -> None:
    found = find_spec(package)
    origin = Path(found.origin).resolve() if found and found.origin else None
    if origin != Path(__file__).resolve().parents[1] / package / "__init__.py":
        raise ImportError(
            f"vwem cannot load {wanted}: its package {package!r} is hidden by {origin or 'a folder of that name'}. "
            "Rename that, or move it out of your script's folder."
        )
