"""The Vietnamese for each template, from the one gettext file."""

import gettext
import hashlib
import io
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

PO_FILE = Path(__file__).with_name("vi.po")
TERM = "term"  # the context of a status, kind or role


@cache
def vietnamese() -> gettext.GNUTranslations:
    """Compiling takes Babel half a second, so the result is kept beside Python's own compiled files."""
    source = PO_FILE.read_bytes()
    kept = PO_FILE.parent / "__pycache__" / f"vi-{hashlib.sha256(source).hexdigest()[:16]}.mo"
    with suppress(OSError):
        return gettext.GNUTranslations(io.BytesIO(kept.read_bytes()))
    compiled = _compiled(source)
    with suppress(OSError):
        kept.parent.mkdir(exist_ok=True)
        partial = kept.with_suffix(f".{os.getpid()}")
        partial.write_bytes(compiled)
        partial.replace(kept)
    return gettext.GNUTranslations(io.BytesIO(compiled))


def _compiled(source: bytes) -> bytes:
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    write_mo(compiled, read_po(io.BytesIO(source)))
    return compiled.getvalue()
