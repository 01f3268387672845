"""The wording that several forms share."""

from collections.abc import Iterable
from datetime import date

from api.writers.documents.cells import shown
from api.writers.documents.labels import label
from api.writers.documents.model import Fact, Lang, Signature, Words
from domain.market_time import Span
from projections.facts.registry import Registry

MASTHEAD = ("CỘNG HÒA XÃ HỘI CHỦ NGHĨA VIỆT NAM", "Độc lập - Tự do - Hạnh phúc")
DONG = Words("VNĐ", "VND")
NUMBER = Words("STT", "No.")
BEFORE_VAT = Words("Chưa bao gồm thuế giá trị gia tăng.", "Before VAT.")
TABLE = Words("Bảng {number}", "Table {number}")
SIGN_HERE = Words("(Ký tên và đóng dấu)", "(Signature and seal)")
OPERATOR = Words("ĐƠN VỊ VẬN HÀNH HỆ THỐNG ĐIỆN VÀ THỊ TRƯỜNG ĐIỆN", "SYSTEM AND MARKET OPERATOR")
COMPANY = Words("Tên công ty phát điện", "Generating company")
PLANT = Words("Tên nhà máy điện", "Plant")
PERIOD = Words("Chu kỳ thanh toán", "Settlement period")
_MONTH = Words("Tháng {month:%m/%Y}", "{month:%Y-%m}")
_DAYS = Words("Từ {first} đến {last}", "{first} to {last}")
_POSITION = Words("Vị trí sổ cái", "Ledger position")
_HASH = Words("Mã băm sổ cái", "Ledger hash")
_RULEBOOK = Words("Bộ quy tắc", "Rulebook")
_ENGINE = Words("Phiên bản tính toán", "Engine version")
_INTERPRETATIONS = Words("Cách hiểu khác mặc định", "Interpretations other than the default")
DIGEST = Words("Mã băm nội dung", "Content digest")


def in_dong(name: str, lang: Lang) -> str:
    """The heading of a column of money."""
    return f"{label(name, lang)} ({DONG(lang)})"


def span_text(span: Span, lang: Lang) -> str:
    if span.is_month:
        return _MONTH(lang, month=span.first)
    first, last = shown(span.first, lang), shown(span.last, lang)
    return first if len(span) == 1 else _DAYS(lang, first=first, last=last)


def span_fact(span: Span, lang: Lang) -> Fact:
    return label("date", lang) if len(span) == 1 else PERIOD(lang), span_text(span, lang)


def with_id(name: str, identifier: str) -> str:
    return identifier if name in ("", identifier) else f"{name} ({identifier})"


def party_name(registry: Registry, participant: str) -> str:
    known = registry.participants.get(participant)
    return with_id(known.name if known else "", participant)


def plant_facts(registry: Registry, plant: str, day: date, lang: Lang) -> list[Fact]:
    known = registry.plants.nearest(plant, day)
    return [(COMPANY(lang), party_name(registry, known.owner)), (PLANT(lang), with_id(known.name, plant))]


def signature(role: Words, lang: Lang, name: str = "") -> Signature:
    return Signature(role(lang), SIGN_HERE(lang), name)


def provenance(position: int, head_hash: str, digest: str, rulebooks: Iterable[str], lang: Lang) -> list[Fact]:
    facts = (_POSITION, str(position)), (_HASH, head_hash), (DIGEST, digest), (_RULEBOOK, ", ".join(rulebooks))
    return [(words(lang), value) for words, value in facts if value]


def worked_under(engine: int, interpretations: Iterable[str], lang: Lang) -> list[Fact]:
    facts = (_ENGINE, str(engine)), (_INTERPRETATIONS, "; ".join(interpretations))
    return [(words(lang), value) for words, value in facts if value]


def footer(about: str, position: int, digest: str, lang: Lang) -> str:
    return f"{about} · {_POSITION(lang)} {position} · {digest[:16]}"
