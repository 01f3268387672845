"""Bids, orders, schedules and prices."""

from api.layouts.inputs.table import Layout
from domain.billing.tables import RegionalPricePublished
from domain.facts.bids import BidSubmitted
from domain.facts.series import (
    CapacityScheduleIssued,
    ContractQuantitiesSet,
    HourAheadScheduleIssued,
    LoadForecast,
    PriceScheduleIssued,
    PricesPublished,
    ReservesScheduled,
)
from domain.facts.timed import DispatchOrdersIssued
from domain.messages import label

LAYOUTS = (
    Layout(
        BidSubmitted,
        title="Bản chào giá",
        note=label("Cumulative MW and a price for each band."),
        headings={
            "mw#": "Ngưỡng công suất|Công suất",
            "price#": "Mức giá|Giá|Giá chào",
            "pmin_mw": "Công suất thấp nhất|Pmin",
            "declared_mw": "Công suất công bố",
            "submitted": "Thời điểm nộp",
            "default": "Bản chào mặc định|Mặc định",
        },
        examples=[
            {
                "period": "1-48",
                "mw1": "180",
                "price1": "1",
                "mw2": "300",
                "price2": "1250.5",
            }
        ],
    ),
    Layout(
        DispatchOrdersIssued,
        title="Lệnh điều độ",
        note=label("When each ramp starts, and its target."),
        headings={"mw": "Công suất|Công suất ra lệnh|Công suất điều độ"},
    ),
    Layout(
        ContractQuantitiesSet,
        title="Sản lượng hợp đồng|hợp đồng|contract|qc",
        note=label("Qc of a plant or a direct-purchase contract."),
        headings={
            "subject": "Đối tượng|Hợp đồng|Nhà máy|Mã nhà máy|Nhà máy điện|NMĐ|plant|contract",
            "contract_kwh": "Sản lượng hợp đồng|Qc|Sản lượng|Sản lượng điện|Điện năng",
        },
        examples=[{"subject": "EXAMPLE-PLANT", "period": "1-48"}],
    ),
    Layout(
        PricesPublished,
        title="Giá thị trường",
        note=label("Published prices and the loss factor. Give at least one column."),
        headings={
            "can": "Giá công suất thị trường|Giá công suất|Giá CAN",
            "smp": "Giá điện năng thị trường|Giá điện năng|Giá SMP",
            "fmp": "Giá thị trường toàn phần|Giá FMP",
            "cfmp": "Giá thị trường toàn phần áp dụng cho đơn vị mua điện|Giá CFMP",
            "pb_min": "Giá chào thấp nhất",
            "pb_max": "Giá chào cao nhất",
        },
        examples=[{"can": "150", "smp": "1250.5"}],
    ),
    Layout(
        PriceScheduleIssued,
        title="Lịch tính giá",
        note=label("Each unit's MW in the published price schedule."),
        headings={"scheduled_mw": "Công suất lịch tính giá"},
    ),
    Layout(
        HourAheadScheduleIssued,
        title="Lịch huy động giờ tới",
        note=label("Each unit's MW in the hour-ahead schedule."),
        headings={"hour_ahead_mw": "Công suất lịch giờ tới"},
    ),
    Layout(
        CapacityScheduleIssued,
        title="Lịch công suất",
        note=label("The MW on which CAN was paid before 2019."),
    ),
    Layout(
        ReservesScheduled,
        title="Công suất dự phòng",
        note=label("Reserve, if any. Rdt is paid on it only in periods with a frequency_control event."),
        headings={"reserve_mw": "Công suất dự phòng"},
    ),
    Layout(
        LoadForecast,
        title="Dự báo phụ tải",
        note=label("A buyer's forecast energy in each period."),
    ),
    Layout(
        RegionalPricePublished,
        title="Giá biên miền",
        note=label("The marginal price in a unit's region."),
        headings={"regional_price": "Giá biên miền"},
    ),
)
