"""Quotes a word of a command that is printed for someone to paste."""

import os
import re
import shlex


def quoted(word: str, on_windows: bool = os.name == "nt") -> str:
    if not on_windows:
        return word if re.fullmatch(r"[\w./:-]+", word) else shlex.quote(word)
    if re.fullmatch(r"[\w./\\:-]+", word):
        return word
    # cmd.exe reads only double quotes. A backslash before one would escape it, unless it is doubled.
    escaped = re.sub(r'(\\*)("|$)', lambda found: 2 * found[1] + 2 * found[2], word)
    # It expands %NAME% even in quotes, so each % is put outside them, behind a caret.
    return '"' + re.sub(r"(\\*)%", lambda found: 2 * found[1] + '"^%"', escaped) + '"'
