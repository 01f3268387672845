"""Finds every template in the source, and brings the catalogue up to date with them."""

import ast
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from api.language.catalogue import PO_FILE, TERM
from domain.messages import ENGLISH

ROOT = Path(__file__).parents[2]
PACKAGES = ("domain", "projections", "ledger", "api")
HEADER = """\
# vwem-ledger in Vietnamese. Translated by a model, in the circulars' terms; no native speaker has read it.
# Keep each {name} as it is. Where English has {count:row|rows}, write {count:,} and the noun."""
_IN_A_PAGE = re.compile(r"""\b_\(\s*(?:"([^"]+)"|'([^']+)')""")
_NAMES_A_TERM = ("Term", "Option", "Action", "terms")


class Entry(NamedTuple):
    context: str  # a message's code; empty for a label
    english: str


class Use(NamedTuple):
    entry: Entry
    file: str
    values: frozenset[str] | None = None  # the names that are filled in where it is made


def uses() -> Iterator[Use]:
    for package in PACKAGES:
        for path in sorted((ROOT / package).rglob("*.py")):
            yield from uses_in_module(path)
        for path in sorted((ROOT / package).rglob("*.html")):
            for double, single in _IN_A_PAGE.findall(path.read_text(encoding="utf-8")):
                yield Use(Entry("", double or single), path.relative_to(ROOT).as_posix())


def uses_in_module(path: Path) -> Iterator[Use]:
    tree = ast.parse(path.read_bytes())
    file = path.relative_to(ROOT).as_posix()
    for call in ast.walk(tree):
        if not isinstance(call, ast.Call):
            continue
        name = getattr(call.func, "id", None) or "." + getattr(call.func, "attr", "")
        texts = [_text(argument) for argument in call.args]
        given = [keyword.arg for keyword in call.keywords]
        values = frozenset(map(str, given)) if given and None not in given else None
        if name == "Message" and len(texts) == 2 and all(texts) and texts[0] != "verbatim":
            yield Use(Entry(*texts), file, values)
        elif name in ("label", "_", ".language") and len(texts) == 1 and texts[0]:
            yield Use(Entry("", texts[0]), file, values)
        elif name in _NAMES_A_TERM:
            yield from (Use(Entry(TERM, ENGLISH.term(term)), file) for term in _terms(call, tree))


def _text(node: ast.AST) -> str:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def _terms(call: ast.Call, module: ast.Module) -> Iterator[str]:
    """An argument is a string, or the name of a `Literal` that the same module declares."""
    for argument in call.args:
        if text := _text(argument):
            yield text
        elif isinstance(argument, ast.Name) and getattr(call.func, "id", "") == "terms":
            for statement in module.body:
                if isinstance(statement, ast.Assign) and getattr(statement.targets[0], "id", "") == argument.id:
                    yield from filter(None, map(_text, ast.walk(statement.value)))


def translations() -> dict[Entry, str]:
    with PO_FILE.open("rb") as file:
        return {Entry(each.context or "", str(each.id)): str(each.string) for each in read_po(file) if each.id}


def write_catalogue(vietnamese: Mapping[Entry, str]) -> None:
    """With no line numbers or dates, so that the file changes only when its words do."""
    catalogue = Catalog(locale="vi", project="vwem-ledger", header_comment=HEADER, fuzzy=False)
    for entry, words in sorted(vietnamese.items()):
        catalogue.add(entry.english, words, context=entry.context or None).flags.clear()
    with PO_FILE.open("wb") as file:
        file.write(f'{HEADER}\nmsgid ""\nmsgstr ""\n"Language: vi\\n"\n'.encode())
        file.write(b'"Content-Type: text/plain; charset=UTF-8\\n"\n\n')
        write_po(file, catalogue, width=0, omit_header=True)
