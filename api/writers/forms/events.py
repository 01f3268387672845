"""The month's confirmed events of each plant (D13 App. 7)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from api.writers.documents.labels import EVENT_KINDS, STATUSES
from api.writers.documents.model import Cell, Document, Lang, Table, Words
from api.writers.forms import phrases
from projections.findings import ranges
from projections.statements.confirmed_events import ConfirmedEvents, Occurrence

_TITLE = Words("BẢNG XÁC NHẬN SỰ KIỆN", "CONFIRMATION OF EVENTS")
_SUBTITLE = Words("Theo Phụ lục 7, Quyết định 13/QĐ-ĐTĐL năm 2019", "After Decision 13 of 2019, Appendix 7")
_SHEET = Words("Sự kiện", "Events")
_GENERATOR = Words("ĐƠN VỊ PHÁT ĐIỆN", "GENERATOR")
_PLEDGE = Words(
    "Đơn vị phát điện chịu trách nhiệm về tính chính xác và trung thực của hồ sơ xác nhận sự kiện này.",
    "The generator answers for the accuracy and truth of this record of events.",
)
_NONE_IN = Words(
    "Không phát sinh sự kiện thuộc các bảng: {numbers}.", "Nothing happened that belongs in tables {numbers}."
)
_SUBJECT, _MARKET = Words("Tổ máy, nhà máy", "Unit or plant"), Words("Toàn thị trường", "Whole market")
_TIMES = Words("Thời điểm bắt đầu", "Start"), Words("Thời điểm kết thúc", "End")
_PLANNED = Words("Bắt đầu theo kế hoạch", "Planned start"), Words("Kết thúc theo kế hoạch", "Planned end")
_NOTES = Words("Mã sự kiện", "Event"), Words("Loại sự kiện", "Kind"), Words("Trạng thái", "Status")
_RUNNING = Words("Chưa kết thúc", "Still running")


class _Part(NamedTuple):
    kinds: tuple[str, ...]
    title: Words


# In the form's order. No kind of event belongs in its Table 4, for gas turbines told to leave the market for a time.
_PARTS = {
    1: _Part(("paid_start",), Words("Lần khởi động được thanh toán chi phí khởi động", "Starts that are paid for")),
    2: _Part(
        ("startup", "shutdown"),
        Words("Khởi động, ngừng máy để không tính sai lệnh điều độ", "Starts and stops that are exempt from deviation"),
    ),
    3: _Part(("test", "agc_test"), Words("Tổ máy chạy thí nghiệm", "Test runs")),
    5: _Part(
        ("run_during_planned_outage",),
        Words("Tổ máy phải phát trong thời gian ngừng máy đã được duyệt", "Running during an approved outage"),
    ),
    6: _Part(("islanded",), Words("Nhà máy tách lưới phát độc lập", "Running apart from the grid")),
    7: _Part(("foreign_grid",), Words("Nối lưới khu vực nhận điện mua từ nước ngoài", "Joined to a foreign grid")),
    8: _Part(
        ("above_declared",),
        Words("Thủy điện phát công suất lớn hơn công suất công bố", "Hydro output above the declared capacity"),
    ),
    9: _Part(("forced",), Words("Tổ máy bị sự cố kéo dài quá 72 giờ", "Forced outages of over 72 hours")),
    10: _Part(
        ("planned_repair", "unplanned_repair"),
        Words("Sửa chữa kéo dài so với kế hoạch đã được phê duyệt", "Repairs that ran beyond the approved plan"),
    ),
    11: _Part(("gas_shortage",), Words("Vận hành trong thời gian thiếu nguồn nhiên liệu khí", "Gas shortages")),
    12: _Part(("water_level_breach",), Words("Vi phạm mức nước giới hạn", "Breaches of the water level limit")),
    13: _Part(("synchronous_condenser",), Words("Tổ máy chạy bù đồng bộ", "Running as a synchronous condenser")),
    14: _Part(("frequency_control",), Words("Tham gia dịch vụ dự phòng điều chỉnh tần số", "Frequency control")),
    15: _Part(("single_cycle",), Words("Vận hành chu trình đơn", "Single-cycle running")),
    16: _Part(("secondary_fuel",), Words("Chuyển đổi nhiên liệu", "Running on another fuel")),
}
_OTHERS = Words("Các sự kiện khác dùng trong thanh toán", "Other events that count in settlement")


def events_documents(events: ConfirmedEvents, lang: Lang) -> dict[str, Document]:
    """By plant."""
    return {plant: _document(events, plant, lang) for plant in events.by_plant}


def events_document(events: ConfirmedEvents, lang: Lang) -> Document:
    first, *others = events_documents(events, lang).values()
    return replace(first, annexes=others)


def _document(events: ConfirmedEvents, plant: str, lang: Lang) -> Document:
    span, registry, found = events.span, events.registry, events.by_plant[plant]
    numbered = {number: [one for one in found if one.kind in part.kinds] for number, part in _PARTS.items()}
    titled = {f"{phrases.TABLE(lang, number=n)}. {_PARTS[n].title(lang)}": own for n, own in numbered.items()}
    titled[_OTHERS(lang)] = [one for one in found if not any(one.kind in part.kinds for part in _PARTS.values())]
    empty = ranges(number for number, own in numbered.items() if not own)
    rulebooks = dict.fromkeys(registry.rulebook(day).name for day in span)
    return Document(
        title=_TITLE(lang),
        lang=lang,
        masthead=phrases.MASTHEAD,
        subtitle=_SUBTITLE(lang),
        facts=[*phrases.plant_facts(registry, plant, events.last_days[plant], lang), phrases.span_fact(span, lang)],
        tables=[_table(title, own, lang) for title, own in titled.items() if own],
        closing=[*([_NONE_IN(lang, numbers=empty)] if empty else []), _PLEDGE(lang)],
        notices=events.notices.lines(),
        signatures=[phrases.signature(_GENERATOR, lang), phrases.signature(phrases.OPERATOR, lang)],
        provenance=phrases.provenance(events.position, events.head_hash, "", rulebooks, lang),
        footer=phrases.footer(f"{plant} · {phrases.span_text(span, lang)}", events.position, events.head_hash, lang),
        sheet=f"{plant[:18]} {_SHEET(lang)}",
    )


def _table(title: str, found: Sequence[Occurrence], lang: Lang) -> Table:
    repairs = found[0].kind.endswith("repair")
    headings = (_SUBJECT, *_TIMES, *(_PLANNED if repairs else _NOTES))
    return Table(title, [heading(lang) for heading in headings], [_cells(one, repairs, lang) for one in found])


def _cells(one: Occurrence, repair: bool, lang: Lang) -> list[Cell]:
    end = one.end or (None if one.kind == "paid_start" else _RUNNING(lang))
    rest = (one.planned_start, one.planned_end) if repair else (one.event, _kind(one, lang), STATUSES[one.status](lang))
    return [one.subject or _MARKET(lang), one.start, end, *rest]


def _kind(one: Occurrence, lang: Lang) -> str:
    return EVENT_KINDS[one.kind](lang) if one.kind in EVENT_KINDS else one.kind
