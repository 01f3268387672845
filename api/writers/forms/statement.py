"""Puts a statement together: a plant's, or a participant's with each of its plants' annexed."""

from dataclasses import dataclass, replace

from api.writers.documents.model import Document, Fact, Lang, Table, Words
from api.writers.forms import phrases
from api.writers.forms.accounts import account_tables, invoice_tables, line_summary
from api.writers.forms.notices import statement_notices
from api.writers.forms.plant_day import plant_day_tables
from api.writers.forms.plant_span import plant_span_tables
from api.writers.forms.plant_summary import TITLE, owner_summary, plant_summary, reserve_lines
from api.writers.forms.purchases import buyer_tables, customer_tables, single_buyer_tables, uplift_table
from api.writers.forms.series import Series
from api.writers.forms.standing import signature_facts, standing_facts
from api.writers.forms.supplements import direct_purchases, monthly_items, plant_supplements
from projections.statements.figures import Topic
from projections.statements.interpreted import alternatives_in
from projections.statements.statement import Statement
from projections.statements.summaries import plant_items

_DAILY = Words("BẢNG KÊ THANH TOÁN NGÀY", "DAILY SETTLEMENT STATEMENT")
_MONTHLY = Words("BẢNG KÊ THANH TOÁN THÁNG", "MONTHLY SETTLEMENT STATEMENT")
_OTHER_SPAN = Words("BẢNG KÊ THANH TOÁN", "SETTLEMENT STATEMENT")
_BILL = Words("BẢNG KÊ TIỀN ĐIỆN", "ELECTRICITY BILL")
_D13 = Words(
    "Theo Phụ lục {appendix}, Quyết định 13/QĐ-ĐTĐL năm 2019", "After Decision 13 of 2019, Appendix {appendix}"
)
_D23 = Words(
    "Theo Phụ lục {appendix}, Quyết định 23/QĐ-ĐTĐL năm 2012", "After Decision 23 of 2012, Appendix {appendix}"
)
_N57 = Words("Mua bán điện trực tiếp theo Nghị định 57/2025/NĐ-CP", "Direct power purchase under Decree 57/2025")
_ROLES = {
    "generator": phrases.COMPANY,
    "buyer": Words("Đơn vị mua buôn điện", "Wholesale buyer"),
    "single_buyer": Words("Đơn vị mua điện duy nhất", "Single buyer"),
    "customer": Words("Khách hàng", "Customer"),
    "operator": Words("Đơn vị vận hành", "Operator"),
}
_CONFIRMED_BY = Words("ĐƠN VỊ XÁC NHẬN", "CONFIRMED BY")
_SUPPLIER = Words("ĐƠN VỊ LẬP BẢNG KÊ", "PREPARED BY")


def statement_document(statement: Statement, lang: Lang) -> Document:
    form = _Form(statement, lang)
    is_plant = statement.party != statement.participant and statement.topics("plant")
    document = form.of_plant() if is_plant else form.of_participant()
    return replace(document, notices=statement_notices(statement, lang))


@dataclass(frozen=True)
class _Form:
    statement: Statement
    lang: Lang

    def of_plant(self) -> Document:
        plant = self._plant(self.statement.party, "")
        return replace(plant, tables=[*plant.tables, *self._accounts()])

    def of_participant(self) -> Document:
        statement, lang, series = self.statement, self.lang, self._series("")
        plants = [topic.plant for topic in statement.topics("plant")]
        known = statement.registry.participants.get(statement.party)
        role = known.role if known else "generator"
        title = f"{phrases.TABLE(lang, number=1)}. {TITLE(lang)}"
        only_sells = plants and role == "generator" and all(a.plant in plants for a in statement.charges)
        others = [item for item in statement.items if item.plant not in plants or item.line == "rc"]
        tables = [
            owner_summary(statement, plants, lang) if only_sells else line_summary(statement, title, lang),
            *buyer_tables(statement, series),
            *uplift_table(statement, lang),
            *single_buyer_tables(statement, series),
            *customer_tables(statement, series),
            *(direct_purchases(statement, series) if role == "customer" else ()),
            *monthly_items([item for item in others if item.seller != statement.party], series),
            *monthly_items([item for item in others if item.seller == statement.party], series),
            *self._accounts(),
        ]
        who = _ROLES[role](lang), phrases.party_name(statement.registry, statement.party)
        cover = replace(self._framed([who], tables), annexes=[self._plant(plant, plant) for plant in plants])
        if role == "customer":
            signatures = [phrases.signature(_SUPPLIER, lang), *cover.signatures[1:]]
            cover = replace(cover, title=_BILL(lang), subtitle=_N57(lang), signatures=signatures)
        return cover

    def _plant(self, plant: str, sheet: str) -> Document:
        statement, series = self.statement, self._series(sheet)
        official_tables = plant_day_tables if series.by_period else plant_span_tables
        tables = [
            plant_summary(statement, plant, self.lang),
            *official_tables(statement, plant, series),
            *plant_supplements(statement, plant, series),
            *direct_purchases(statement, series, plant),
            *monthly_items(plant_items(statement, plant), series),
        ]
        last_day = statement.figures[Topic("plant", plant, plant)][-1].day
        who = phrases.plant_facts(statement.registry, plant, last_day, self.lang)
        return replace(self._framed(who, tables), sheet=sheet)

    def _series(self, prefix: str) -> Series:
        return Series(self.lang, len(self.statement.span) == 1, prefix)

    def _accounts(self) -> list[Table]:
        return [*account_tables(self.statement, self.lang), *invoice_tables(self.statement, self.lang)]

    def _framed(self, who: list[Fact], tables: list[Table]) -> Document:
        statement, lang, span, settlement = self.statement, self.lang, self.statement.span, self.statement.settlement
        daily, before_2019 = len(span) == 1, reserve_lines(statement) == ["rspn"]
        source = settlement.position, statement.head_hash, statement.figures_digest, settlement.rulebooks
        registry = statement.registry
        under = phrases.worked_under(registry.engine.number, alternatives_in(registry, span), lang)
        about = f"{statement.party} · {phrases.span_text(span, lang)}"
        return Document(
            title=(_DAILY if daily else _MONTHLY if span.is_month else _OTHER_SPAN)(lang),
            lang=lang,
            subtitle=_D23(lang, appendix=7 if daily else 8) if before_2019 else _D13(lang, appendix=3 if daily else 4),
            facts=[*who, phrases.span_fact(span, lang), *standing_facts(statement.standing, lang)],
            tables=tables,
            signatures=[phrases.signature(phrases.OPERATOR, lang), phrases.signature(_CONFIRMED_BY, lang)],
            provenance=[*phrases.provenance(*source, lang), *under, *signature_facts(statement.standing, lang)],
            footer=phrases.footer(about, settlement.position, statement.figures_digest, lang),
        )
