"""The templates, set up once for each language. Everything put into them is escaped."""

from collections.abc import Iterable
from functools import cache, partial
from heapq import nlargest
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from api.language.direction import in_reading_order
from api.web.language import Language
from api.web.notices import together
from domain.exact import ABSENT, MICRO, MILLI, plain
from domain.messages import Message

STATIC = Path(__file__).with_name("static")


@cache
def templates(language: Language) -> Environment:
    loader = FileSystemLoader(Path(__file__).with_name("templates"))
    environment = Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=partial(_printable, language),
    )
    environment.globals |= {"_": language, "MICRO": MICRO, "MILLI": MILLI}
    environment.filters |= {
        name: getattr(language, name) for name in ("label", "number", "change", "when", "span", "percent")
    }
    environment.filters |= {
        "term": language.heading,
        "words": language.value,
        "kind": lambda event: type(event).__name__,
        "largest": _largest,
        "places": _places,
        "together": together,
    }
    return environment


def _printable(language: Language, value: object) -> object:
    if isinstance(value, Message):
        value = language(value)
    return in_reading_order(value) if isinstance(value, str) else value


def _places(values: Iterable[int], scale: int) -> int:
    """The decimals that a column needs, so that its figures line up."""
    return max((len(plain(value, scale).partition(".")[2]) for value in values if value != ABSENT), default=0)


def _largest(amounts: list[tuple[str, int]], count: int) -> list[tuple[str, int]]:
    """Gains and losses alike, in the order in which they came."""
    kept = set(nlargest(count, amounts, key=lambda amount: abs(amount[1])))
    return [amount for amount in amounts if amount in kept]
