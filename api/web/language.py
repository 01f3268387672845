"""The console's words and numbers in one language."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from starlette.requests import Request

from api.language import names
from api.language.wording import PaperLanguage, preferred
from api.tasks import index
from api.writers.documents.cells import shown
from domain.errors import Refusal
from domain.exact import ABSENT, unscaled
from domain.market_time import Span, market_time
from domain.messages import Message, label

COOKIE = "vwem_language"
_MONTHS = "January February March April May June July August September October November December"


@dataclass(frozen=True)
class Language(PaperLanguage):
    @classmethod
    def of(cls, request: Request) -> "Language":
        """The one chosen, else the first that the browser asks for, else Vietnamese."""
        chosen = request.cookies.get(COOKIE, "")
        return cls(preferred(chosen, preferred(request.headers.get("accept-language", ""), "vi")))

    def __call__(self, text: object, /, **values: object) -> str:
        """A page writes a label as its English template."""
        return super().__call__(label(text) if isinstance(text, str) else text, **values)

    def action(self, name: str) -> str:
        return f"“{self(index.listed()[name].title)}”" if name in index.listed() else super().action(name)

    def heading(self, name: str) -> str:
        """A status, kind or role, from the name under which it is stored."""
        if words := names.STATUSES.get(name) or names.EVENT_KINDS.get(name):
            return self.value(words)
        term = self.term(name)
        return term[:1].upper() + term[1:]

    def label(self, name: str) -> str:
        return self.value(names.name_of(name))

    def number(self, value: int | Decimal | None, scale: int = 1, places: int = 0) -> str:
        """It is padded to `places`, and never rounded."""
        if value is None or value == ABSENT:
            return "–"
        exact = value if isinstance(value, Decimal) else unscaled(value, scale) if scale > 1 else int(value)
        return shown(exact, self.code, places).replace("-", "−")

    def change(self, value: int) -> str:
        return f"+{self.number(value)}" if value > 0 else self.number(value)

    def percent(self, fraction: str) -> str:
        return f"{self.number(Decimal(fraction).scaleb(2))}%"

    def when(self, moment: date | None) -> str:
        if isinstance(moment, datetime):
            moment = market_time(moment).replace(microsecond=0)
        return shown(moment, self.code)

    def span(self, span: str | Span) -> str:
        first, last = (span := Span.parse(span)).first, span.last
        if span.is_month:
            return f"Tháng {first:%m/%Y}" if self.code == "vi" else f"{_MONTHS.split()[first.month - 1]} {first.year}"
        return " – ".join(dict.fromkeys(map(self.when, (first, last))))

    def dong(self, text: str) -> int:
        """An amount as it is typed here. The other language's grouping would be a fraction, so it is refused."""
        mark = "." if self.code == "vi" else ","
        if not re.fullmatch(rf"[0-9]{{1,15}}|[0-9]{{1,3}}([{mark} ][0-9]{{3}}){{1,4}}", text.strip()):
            advice = Message("amount.not_whole", "Write the amount in whole đồng, such as {example:,}.")
            raise Refusal(advice.filled(example=1_250_000))
        return int(re.sub(r"\D", "", text))
