"""Events, outages, their evidence, and charges that pass through."""

from api.layouts.inputs.table import Layout
from domain.billing.tables import EventTimeEvidenced, OutageTimeEvidenced
from domain.facts.operations import OperatingEventLogged, OtherChargeAgreed, OutageEntry
from domain.messages import label

LAYOUTS = (
    Layout(
        OperatingEventLogged,
        title="Sự kiện",
        note=label("Tests, start-ups and other events. With no end, one is still running."),
        headings={
            "kind": "Loại|Loại sự kiện",
            "subject": "Đối tượng|Tổ máy|Nhà máy",
            "stopped": "Thời điểm ngừng máy",
            "synchronised": "Thời điểm hòa lưới",
            "fuel": "Nhiên liệu",
            "cycle": "Chu trình",
            "secondary_share": "Tỷ lệ nhiên liệu phụ",
            "start_hours": "Thời gian khởi động theo hợp đồng",
            "reason": "Lý do can thiệp",
            "measures": "Biện pháp can thiệp",
        },
        examples=[
            {
                "subject": "EXAMPLE-S1",
                "end": "2099-01-05 10:00:00",
                "status": "confirmed",
            }
        ],
    ),
    Layout(
        OutageEntry,
        title="Nhật ký sự cố và sửa chữa",
        note=label("Trips, repairs and returns of a unit or a boiler."),
    ),
    Layout(
        OtherChargeAgreed,
        title="Các khoản thanh toán khác",
        note=label("Taxes, fees and services added to a month's invoice."),
        headings={"charge": "Khoản thanh toán|Mã khoản"},
        examples=[{"charge": "EXAMPLE-CHARGE", "kind": "Phí môi trường"}],
    ),
    Layout(
        EventTimeEvidenced,
        title="Chứng cứ sự kiện",
        note=label("When one source saw an event start or end."),
        headings={"edge": "Mốc"},
    ),
    Layout(
        OutageTimeEvidenced,
        title="Chứng cứ ngừng máy",
        note=label("When one source saw the stop or return that the outage log has at logged_time."),
        headings={"logged_time": "Thời điểm đã ghi"},
    ),
)
