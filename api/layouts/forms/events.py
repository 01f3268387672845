"""The month's events and the outages told to the buyer (C16 App. VI, Forms 15 and 17; D13 App. 7)."""

from typing import NamedTuple

from api.language.names import COLUMNS
from domain.messages import Message, label

DATE = Words("Ngày (dd-mm-yyyy)", "Date (dd-mm-yyyy)")
CLOCK = Words("Giờ (hh:mm)", "Time (hh:mm)")
WHOLE_MARKET = Words("Toàn thị trường", "Whole market")
NOT_SYNCHRONISED = Words(
    "tổ máy chưa hòa lưới sau sự cố trong tháng {month}", "the unit was not synchronised after the outage in {month}"
)
RUNS_ON = Words("tổ máy sự cố kéo dài qua tháng {month}", "the outage runs on beyond {month}")


class Entry(NamedTuple):
    """A column, or for a time the two columns of its date and clock."""

    holds: str  # a field of `Occurrence`, or `note`; empty where the ledger holds no such fact
    heading: Message
    is_time: bool = False
    kind: str = ""  # where each kind has times of its own in the row


class EventTable(NamedTuple):
    title: Message
    kinds: tuple[str, ...]
    entries: tuple[Entry, ...]
    title_before_2025: Message | None = None


def _time(holds: str, heading: Message, kind: str = "") -> Entry:
    return Entry(holds, heading, True, kind)


_UNIT = Entry("subject", COLUMNS["unit"])
_TIMES = (
    _time("start", Words("Thời điểm bắt đầu", "Start", "form.start")),
    _time("end", Words("Thời điểm kết thúc", "End", "form.end")),
)
_NOTE = Entry("note", Words("Ghi chú", "Note"))
_USUAL = _UNIT, *_TIMES, _NOTE
_CONFIGURATION = Entry("", Words("Cấu hình", "Configuration"))
_OTHER_FUEL = Entry("", Words("Tỉ lệ % không phải nhiên liệu chính", "Share of other fuel, %"))
_STOPPED = Words("Thời điểm hoàn thành lệnh ngừng máy", "Stop order completed")
_STARTED = Words("Thời điểm hoàn thành lệnh khởi động", "Start order completed")
_PLANNED = (
    _time("planned_start", Words("Thời điểm bắt đầu theo kế hoạch", "Planned start", "form.planned_start")),
    _time("planned_end", Words("Thời điểm kết thúc theo kế hoạch", "Planned end", "form.planned_end")),
)

_PAID_START = (
    Entry("subject", Words("Tổ máy/lò máy", "Unit or boiler")),
    Entry("", Words("Lý do ngừng tổ máy/ lò máy", "Why it stopped")),
    _time("", Words("Thời điểm hoàn thành lệnh ngừng tổ máy/lò máy", "Unit or boiler stopped")),
    _time("start", Words("Thời điểm khởi động", "Start-up began")),
    _time("end", _STARTED),
    Entry("", Words("Nhiên liệu", "Fuel")),
    _CONFIGURATION,
    _NOTE,
)
_STOP_AND_START = (
    _UNIT,
    _time("start", Words("Thời điểm lệnh ngừng máy hoặc lệnh thay đổi công suất về 0", "Ordered to stop"), "shutdown"),
    _time("end", _STOPPED, "shutdown"),
    _time("start", _STARTED, "startup"),
    _time(
        "end",
        Words(
            "Thời điểm tổ máy đạt lệnh điều độ hoặc đạt công suất phát ổn định thấp nhất",
            "Ordered or lowest stable output reached",
        ),
        "startup",
    ),
    _NOTE,
)
_FORCED = (
    _UNIT,
    _time("start", Words("Thời điểm bắt đầu sự cố", "Outage began")),
    _time("end", Words("Thời điểm kết thúc sự cố", "Outage ended")),
    _NOTE,
)
_REPAIR = (
    _UNIT,
    _time("planned_start", Words("Thời điểm tổ máy bắt đầu tách ra sửa chữa theo kế hoạch", "Repair was to begin")),
    _time("planned_end", Words("Thời điểm tổ máy kết thúc sửa chữa theo kế hoạch", "Repair was to end")),
    _time("start", Words("Thời điểm tổ máy bắt đầu tách ra sửa chữa theo thực tế", "Repair began")),
    _time("end", Words("Thời điểm tổ máy kết thúc sửa chữa theo thực tế", "Repair ended")),
    _NOTE,
)
_CHANGE_OF_FUEL = (
    _UNIT,
    _CONFIGURATION,
    Entry("", Words("Chế độ chuyển đổi", "Mode of change")),
    _time("start", Words("Thời điểm bắt đầu chuyển đổi", "Change began")),
    _time("", Words("Thời điểm hoàn thành lệnh chuyển đổi", "Change completed")),
    _time("", Words("Thời điểm bắt đầu ngừng chế độ chuyển đổi", "Change back began")),
    _time("end", Words("Thời điểm kết thúc chuyển đổi hoặc ngừng máy", "Changed back or stopped")),
    _OTHER_FUEL,
    _NOTE,
)

FOR_A_TIME_INDIRECT = EventTable(
    Words(
        "BẢNG XÁC NHẬN THỜI ĐIỂM NHÀ MÁY TUABIN KHÍ TẠM THỜI GIÁN TIẾP THAM GIA THỊ TRƯỜNG ĐIỆN THEO YÊU CẦU CỦA {operator}",
        "Gas turbines that {operator} told to leave the market for a time",
    ),
    (),
    _USUAL,
)
OFFICIAL = (
    EventTable(
        Words("BẢNG XÁC NHẬN LẦN KHỞI ĐỘNG ĐƯỢC THANH TOÁN CHI PHÍ KHỞI ĐỘNG", "Starts that are paid for", "form.paid_start"),
        ("paid_start",),
        _PAID_START,
    ),
    EventTable(
        Words(
            "BẢNG XÁC NHẬN KHỞI ĐỘNG, NGỪNG MÁY ĐỂ KHÔNG TÍNH SẢN LƯỢNG ĐIỆN NĂNG PHÁT SAI KHÁC SO VỚI LỆNH ĐIỀU ĐỘ",
            "Starts and stops that are exempt from deviation",
            "form.startup",
        ),
        ("shutdown", "startup"),
        _STOP_AND_START,
    ),
    EventTable(
        Words("BẢNG XÁC NHẬN THỜI ĐIỂM TỔ MÁY CHẠY THÍ NGHIỆM", "Test runs", "form.test"),
        ("test", "agc_test"),
        (_UNIT, *_TIMES, _CONFIGURATION, _OTHER_FUEL, _NOTE),
    ),
    FOR_A_TIME_INDIRECT,
    EventTable(
        Words(
            "BẢNG XÁC NHẬN THỜI ĐIỂM TỔ MÁY ĐÃ CÓ KẾ HOẠCH NGỪNG MÁY ĐÃ ĐƯỢC PHÊ DUYỆT NHƯNG VẪN PHẢI PHÁT CÔNG SUẤT THEO YÊU CẦU CỦA {operator}",
            "Running during an approved outage, as {operator} required",
        ),
        ("run_during_planned_outage",),
        _USUAL,
    ),
    EventTable(
        Words("BẢNG XÁC NHẬN THỜI ĐIỂM NHÀ MÁY TÁCH LƯỚI PHÁT ĐỘC LẬP", "Running apart from the grid", "form.islanded"),
        ("islanded",),
        _USUAL,
    ),
    EventTable(
        Words("BẢNG XÁC NHẬN THỜI ĐIỂM NỐI LƯỚI KHU VỰC NHẬN ĐIỆN MUA TỪ NƯỚC NGOÀI", "Joined to a foreign grid", "form.foreign_grid"),
        ("foreign_grid",),
        _USUAL,
    ),
    EventTable(
        Words(
            "BẢNG XÁC NHẬN THỜI ĐIỂM NHÀ MÁY THỦY ĐIỆN PHÁT CÔNG SUẤT LỚN HƠN CÔNG SUẤT CÔNG BỐ TRONG BẢN CHÀO GIÁ LẬP LỊCH CHU KỲ TỚI THEO YÊU CẦU CỦA {operator}",
            "Hydro output above the declared capacity, as {operator} required",
        ),
        ("above_declared",),
        _USUAL,
    ),
    EventTable(
        Words("BẢNG XÁC NHẬN THỜI GIAN TỔ MÁY BỊ SỰ CỐ KÉO DÀI QUÁ 72 GIỜ", "Forced outages of over 72 hours", "form.forced"),
        ("forced",),
        _FORCED,
    ),
    EventTable(
        Words(
            "BẢNG XÁC NHẬN THỜI GIAN TỔ MÁY SỬA CHỮA KÉO DÀI SO VỚI KẾ HOẠCH ĐÃ ĐƯỢC PHÊ DUYỆT",
            "Repairs that ran beyond the approved plan",
            "form.planned_repair",
        ),
        ("planned_repair",),
        _REPAIR,
    ),
    EventTable(
        Words("BẢNG XÁC NHẬN THỜI ĐIỂM NHÀ MÁY ĐIỆN VẬN HÀNH TRONG THỜI GIAN THIẾU NHIÊN LIỆU", "Shortages of fuel"),
        ("gas_shortage", "coal_shortage"),
        (*_TIMES, _NOTE),
        Words("BẢNG XÁC NHẬN THỜI ĐIỂM NHÀ MÁY ĐIỆN VẬN HÀNH TRONG THỜI GIAN THIẾU NGUỒN NHIÊN LIỆU KHÍ", "Gas shortages", "form.gas_shortage"),
    ),
    EventTable(
        Words(
            "BẢNG XÁC NHẬN THỜI ĐIỂM NHÀ MÁY THỦY ĐIỆN SỬ DỤNG BẢN CHÀO GIÁ ĐẶC BIỆT DO CÓ MỰC NƯỚC HỒ CHỨA THẤP HƠN MỰC NƯỚC GIỚI HẠN TUẦN",
            "Special bids while the reservoir was below the week's limit",
        ),
        ("water_level_breach",),
        (*_TIMES, _NOTE),
        Words("BẢNG XÁC NHẬN THỜI ĐIỂM NHÀ MÁY THỦY ĐIỆN VI PHẠM MỨC NƯỚC GIỚI HẠN", "Breaches of the water level limit", "form.water_level"),
    ),
    EventTable(
        Words(
            "BẢNG XÁC NHẬN THỜI ĐIỂM TỔ MÁY PHÁT HOẶC NHẬN CÔNG SUẤT PHẢN KHÁNG TRONG CHẾ ĐỘ CHẠY BÙ ĐỒNG BỘ",
            "Running as a synchronous condenser",
            "form.condenser",
        ),
        ("synchronous_condenser",),
        _USUAL,
    ),
    EventTable(
        Words(
            "BẢNG XÁC NHẬN THỜI ĐIỂM TỔ MÁY THAM GIA DỊCH VỤ ĐIỀU KHIỂN TẦN SỐ THỨ CẤP THEO CHỈ ĐỊNH CỦA {operator}",
            "Secondary frequency control, as {operator} appointed",
        ),
        ("frequency_control",),
        _USUAL,
        Words("BẢNG XÁC NHẬN THỜI ĐIỂM TỔ MÁY THAM GIA DỊCH VỤ DỰ PHÒNG ĐIỀU CHỈNH TẦN SỐ", "Times in frequency control"),
    ),
    EventTable(Words("BẢNG XÁC NHẬN THỜI ĐIỂM VẬN HÀNH CHU TRÌNH ĐƠN", "Running in single cycle", "form.single_cycle"), ("single_cycle",), _USUAL),
    EventTable(Words("BẢNG XÁC NHẬN CHUYỂN ĐỔI NHIÊN LIỆU", "Running on another fuel", "form.secondary_fuel"), ("secondary_fuel",), _CHANGE_OF_FUEL),
)
# These must be confirmed too (C16 App. III, Art. 37), though the form has no table for them.
FURTHER = (
    EventTable(Words("BẢNG XÁC NHẬN THỜI GIAN TỔ MÁY SỬA CHỮA NGOÀI KẾ HOẠCH", "Unplanned repairs"), ("unplanned_repair",), _USUAL),
    EventTable(Words("BẢNG XÁC NHẬN THỜI GIAN TỔ MÁY KHỞI ĐỘNG CHẬM", "Slow starts"), ("slow_start",), _USUAL),
    EventTable(
        Words("BẢNG XÁC NHẬN THỜI GIAN BẢO DƯỠNG, SỬA CHỮA HỆ THỐNG CẤP KHÍ", "Maintenance of the gas supply"),
        ("gas_maintenance",),
        (_UNIT, *_TIMES, *_PLANNED, _NOTE),
    ),
)
OTHERS = EventTable(
    Words("Các sự kiện khác dùng trong thanh toán", "Other events that count in settlement"),
    ("intervention", "suspension", "dppa_suspension", "affected", "constrained_down"),
    (_UNIT, Entry("kind", Words("Loại sự kiện", "Kind of event")), *_TIMES, _NOTE),
)

_OUTAGE = _UNIT, *_TIMES, Entry("", Words("Nội dung", "Details", "form.details")), _NOTE
OUTAGES = (
    EventTable(Words("BẢNG THÔNG BÁO NGỪNG MÁY DO SỰ CỐ", "Notice of forced outages"), ("forced",), _OUTAGE),
    EventTable(
        Words("BẢNG THÔNG BÁO NGỪNG MÁY SỬA CHỮA THEO KẾ HOẠCH", "Notice of planned repairs"),
        ("planned_repair",),
        _OUTAGE,
    ),
)
EVERY_TABLE = *OFFICIAL, *FURTHER, OTHERS, *OUTAGES
