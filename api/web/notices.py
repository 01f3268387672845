"""Notices as a page shows them: all of them, in the order given, with like ones counted together."""

from collections.abc import Iterable, Sequence


def together(notices: Iterable[str], files: Sequence[str] = ()) -> list[list[str]]:
    """Notices are alike when they differ only in which of the files they are about."""
    longest_first = sorted(files, key=len, reverse=True)
    groups: dict[str, list[str]] = {}
    for notice in dict.fromkeys(notices):
        file = next((name for name in longest_first if name in notice), "")
        groups.setdefault(notice.replace(file, ""), []).append(notice)
    return list(groups.values())
