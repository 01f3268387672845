"""What the lines above a table say: which series, whose, and for which month."""

import re
from dataclasses import dataclass
from datetime import date

from api.layouts.inputs import Table
from api.readers.cells.dates import Dates
from api.readers.cells.measures import Measure, measure_of
from api.readers.cells.words import Unreadable, excerpt, filled, fold, plain_words
from api.readers.grid import Row
from api.readers.tables.headings import column_named, heading_of
from api.readers.tables.stated_units import UNKNOWN_UNIT, measures_in

_SERIES_WORDS = {
    "smp": r"\bsmp\b|gia dien nang thi truong",
    "can": r"^(gia )?can$|\bgia can\b|gia cong suat",
    "contract_kwh": r"\bqc\b|(?<!gia )\bhop dong\b",
    "fmp": r"\bfmp\b",
    "cfmp": r"\bcfmp\b",
}
_CAN = re.compile(r"\bCAN\b")  # with its accents dropped, cần or căn would pass for it
_MONTH = re.compile(
    r"(?<!\d )\bthang:? ?(\d\d?) ?(?:[-/.]|nam) ?(\d{4})\b"
    r"|^thang:? ?(\d\d?) (\d{4})\b"
    r"|(?<![-/.\d])(\d\d?)[-/](\d{4})(?![-/\d])"
)
_UNIT_LINE = re.compile(r"\b(?:don vi tinh|dvt) ?: ?([^,;()]+)")


@dataclass(frozen=True)
class Titles:
    rows: list[Row]

    @property
    def lines(self) -> list[str]:
        return [" ".join(texts) for row in self.rows if (texts := filled(row))]

    def series(self, sheet_name: str) -> str | None:
        """By the titles, or else by the sheet's name. One that names two series names none."""
        headings = [line for line in self.lines if not self._names_a_subject(line)]
        for lines in (headings, [sheet_name.replace("_", " ")]):
            if named := {name for line in lines for name in _series_in(line)}:
                return named.pop() if len(named) == 1 else None
        return None

    @staticmethod
    def _names_a_subject(line: str) -> bool:
        return bool(re.match(r"(ten |ma )?(nha may|cong to|diem do|to may|khach hang)[a-z ]*:", plain_words(line)))

    def subject(self, table: Table) -> str | None:
        """From a line such as Nhà máy: Sông Xanh. A line Hợp đồng: gives a contract's number, which is no id."""
        for texts in map(filled, reversed(self.rows)):
            for text, following in zip(texts, [*texts[1:], ""], strict=False):
                heading, colon, name = text.partition(":")
                is_subjects = column_named(table, heading_of(heading)) == table.columns[0]
                if colon and is_subjects and fold(heading) != "hopdong" and (name.strip() or following):
                    return name.strip() or following
        return None

    def month(self) -> date | None:
        """The first day of the month in the nearest title that gives one."""
        for line in reversed(self.lines):
            if len(found := {tuple(filter(None, each)) for each in _MONTH.findall(plain_words(line))}) == 1:
                [(month, year)] = found
                return date.fromisoformat(f"{Dates().month(f'{month}/{year}')}-01")
        return None

    def say_only_the_month(self) -> bool:
        return all(re.fullmatch(r"(thang|nam|[ivx]|\d)*", fold(line)) for line in self.lines)

    def measures(self) -> set[Measure]:
        for stated in _UNIT_LINE.findall(plain_words("; ".join(self.lines))):
            if not measure_of(stated):
                raise Unreadable(UNKNOWN_UNIT.filled(unit=excerpt(stated)))
        return measures_in(self.rows)


def _series_in(line: str) -> set[str]:
    named = {name for name, words in _SERIES_WORDS.items() if re.search(words, plain_words(line))}
    return named | {"can"} if _CAN.search(line) else named
