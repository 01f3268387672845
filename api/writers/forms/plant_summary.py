"""Table 1 of a generator's statement (D13 App. 3-4; D23 App. 7-8), and the same for all of an owner's plants."""

from collections import Counter

from api.writers.documents.labels import label
from api.writers.documents.model import Lang, Row, Table, Words
from api.writers.forms.phrases import BEFORE_VAT, DONG, NUMBER, TABLE, in_dong
from domain.rulebooks import RULEBOOKS
from projections.statements.statement import Statement
from projections.statements.summaries import CONTRACT_LINES, ENERGY_LINES, OTHER_LINES, plant_lines

TITLE = Words("Bảng tổng hợp các khoản thanh toán", "Summary of payments")
_ENERGY = Words("Thanh toán điện năng thị trường", "Market energy")
_RESERVE = Words("Thanh toán dịch vụ dự phòng", "Reserve")
_OTHERS = Words("Thanh toán khác", "Other payments")
_WITH_CONTRACTS = Words("Tổng cộng, gồm cả thanh toán theo hợp đồng", "Total, with payments under contracts")
_NUMERALS = ("V", "VI", "VII", "VIII")


def reserve_lines(statement: Statement) -> list[str]:
    """Spinning reserve before 2019, and frequency control since. A span may hold days of both."""
    by_meter = (RULEBOOKS[name].capacity == "metered" for name in statement.settlement.rulebooks)
    return list(dict.fromkeys("rdt" if metered else "rspn" for metered in by_meter))


def plant_summary(statement: Statement, plant: str, lang: Lang) -> Table:
    lines, reserves = plant_lines(statement, plant), reserve_lines(statement)
    reserve = label(reserves[0], lang) if len(reserves) == 1 else _RESERVE(lang)
    rows = [
        Row(["I", f"{_ENERGY(lang)} (= 1 + 2 + 3 + 4)", lines["energy"]]),
        *(Row([str(at), label(line, lang), lines[line]], "minor") for at, line in enumerate(ENERGY_LINES, 1)),
        Row(["II", label("rcan", lang), lines["rcan"]]),
        Row(["III", reserve, lines["rdt"] + lines["rspn"]]),
        *(Row([None, label(line, lang), lines[line]], "minor") for line in reserves if len(reserves) > 1),
        Row(["IV", _OTHERS(lang), lines["others"]]),
        *(Row([None, label(line, lang), lines[line]], "minor") for line in OTHER_LINES if lines[line]),
        Row([None, f"{label('total', lang)} (= I + II + III + IV)", lines["market"]], "strong"),
        *_under_contracts(lines, lang),
    ]
    columns = [NUMBER(lang), label("line", lang), in_dong("amount", lang)]
    return Table(f"{TABLE(lang, number=1)}. {TITLE(lang)}", columns, rows, note=BEFORE_VAT(lang))


def _under_contracts(lines: Counter[str], lang: Lang) -> list[Row]:
    """The official form ends at IV. With these rows, the last one is what the plant's invoices add up to."""
    earned = [line for line in CONTRACT_LINES if lines[line]]
    rows = [Row([numeral, label(line, lang), lines[line]]) for numeral, line in zip(_NUMERALS, earned, strict=False)]
    return [*rows, Row([None, _WITH_CONTRACTS(lang), lines["total"]], "strong")] if rows else []


def owner_summary(statement: Statement, plants: list[str], lang: Lang) -> Table:
    parts = (
        (_ENERGY, ("energy",)),
        (Words("Thanh toán công suất", "Capacity"), ("rcan",)),
        (_RESERVE, ("rdt", "rspn")),
        (_OTHERS, ("others",)),
        (Words("Thanh toán theo hợp đồng", "Under contracts"), CONTRACT_LINES),
        (Words("Tổng cộng", "Total"), ("total",)),
    )
    earned = (plant_lines(statement, plant) for plant in plants)
    amounts = [[sum(lines[line] for line in names) for _, names in parts] for lines in earned]
    return Table(
        f"{TABLE(lang, number=1)}. {TITLE(lang)} ({DONG(lang)})",
        [label("plant", lang), *(heading(lang) for heading, _ in parts)],
        [[plant, *own] for plant, own in zip(plants, amounts, strict=True)],
        [label("total", lang), *map(sum, zip(*amounts, strict=True))],
        BEFORE_VAT(lang),
    )
