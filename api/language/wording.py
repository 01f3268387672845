"""Messages, numbers and dates in one language."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
from typing import Literal

from api.language.catalogue import TERM, vietnamese
from domain.messages import Message, Wording, label

Lang = Literal["vi", "en"]


@dataclass(frozen=True)
class Language(Wording):
    """As the command line writes: days and months are ISO in both languages."""

    code: Lang

    def template(self, message: Message) -> str:
        if self.code == "en" or message.code == "verbatim":
            return message.template
        if message.code == "label":
            return vietnamese().gettext(message.template)
        return vietnamese().pgettext(message.code, message.template)

    def term(self, name: str) -> str:
        english = super().term(name)
        return vietnamese().pgettext(TERM, english) if self.code == "vi" else english

    def marks(self, number: str) -> str:
        return number.translate(_vietnamese_marks()) if self.code == "vi" else number


@dataclass(frozen=True)
class PaperLanguage(Language):
    """As a page or a document writes: in Vietnamese a day is 05/10/2026, and no flag or command is named."""

    def moment(self, moment: date) -> str:
        pattern = "%d/%m/%Y" if self.code == "vi" else "%Y-%m-%d"
        if isinstance(moment, datetime):
            pattern += " %H:%M:%S" if moment.second else " %H:%M"
        return moment.strftime(pattern)

    def other(self, value: object) -> str:
        from domain.market_time import Span  # it loads numpy, which `--help` does without

        if not isinstance(value, Span) or self.code == "en":
            return str(value)
        if value.is_month:
            return f"{value.first:%m/%Y}"
        return " – ".join(dict.fromkeys(map(self.moment, (value.first, value.last))))

    def option(self, name: str) -> str:
        return self(label("the field “{name}”", name=self.term(name)))

    def action(self, name: str) -> str:
        return f"“{self.term(name)}”"


@cache
def _vietnamese_marks() -> dict[int, str]:
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return {ord(","): get_group_symbol("vi"), ord("."): get_decimal_symbol("vi")}


def preferred(accept_language: str, default: Lang) -> Lang:
    """Of our two languages, the one that an Accept-Language header weighs highest."""
    offers = re.findall(r"(?:^|,)\s*(en|vi)\b[^,;]*(?:;\s*q=([01](?:\.[0-9]{0,3})?))?", accept_language.lower())
    weighed = [(float(weight or 1), code) for code, weight in offers if float(weight or 1) > 0]
    if not weighed:
        return default
    return "vi" if max(weighed, key=lambda offer: offer[0])[1] == "vi" else "en"
