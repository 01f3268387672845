"""The plans from which contract quantities are worked."""

from api.layouts.inputs.table import Layout
from domain.messages import label
from domain.planning.quantity_tables import (
    AvailabilityRevised,
    CapacityDeclared,
    HydrologyReported,
    LowWaterReported,
    MonthAheadPlanned,
    MonthlyLoadForecast,
    MonthlyQuantityAgreed,
    MonthPlanned,
    OutputExpected,
    RepairBroughtForward,
    ReservoirClassed,
    StableOutputDeclared,
    WeeklyQuantityAgreed,
    YearPlanned,
)

LAYOUTS = (
    Layout(
        YearPlanned,
        title="Kế hoạch năm",
        note=label("Long-run mean output, and the year's factors a and b."),
        headings={
            "mean_output_kwh": "Sản lượng bình quân nhiều năm",
            "a": "Hệ số a",
            "b": "Hệ số b",
        },
        examples=[{"mean_output_kwh": "1800000000", "a": "0.9", "b": "1.1"}],
    ),
    Layout(
        MonthPlanned,
        title="Kế hoạch năm theo tháng",
        note=label("Each month of the year-ahead plan."),
        headings={"available_kwh": "Sản lượng khả dụng", "available_hours": "Số giờ khả dụng"},
    ),
    Layout(
        MonthAheadPlanned,
        title="Kế hoạch tháng tới",
        note=label("A plant's output in the month-ahead plan."),
        headings={"planned_kwh": "Sản lượng kế hoạch"},
    ),
    Layout(
        AvailabilityRevised,
        title="Khả dụng điều chỉnh",
        note=label("A month's availability after repairs were moved."),
        headings={
            "revised_kwh": "Sản lượng khả dụng điều chỉnh",
            "revised_hours": "Số giờ khả dụng điều chỉnh",
        },
    ),
    Layout(
        MonthlyQuantityAgreed,
        title="Sản lượng tháng thỏa thuận",
        note=label("A month's Qc as the parties agreed it."),
    ),
    Layout(
        WeeklyQuantityAgreed,
        title="Sản lượng tuần thỏa thuận",
        note=label("A week's Qc as agreed. A week is named by its Monday."),
    ),
    Layout(
        ReservoirClassed,
        title="Hồ chứa",
        note=label("How long a reservoir can hold water."),
        headings={"storage": "Khả năng điều tiết"},
    ),
    Layout(
        StableOutputDeclared,
        title="Công suất phát ổn định thấp nhất",
        note=label("The minimum stable output of one of a plant's units."),
        headings={"stable_mw": "Công suất phát ổn định thấp nhất"},
    ),
    Layout(
        OutputExpected,
        title="Sản lượng dự kiến",
        note=label("Output in the month-ahead or week-ahead simulation."),
        headings={"expected_kwh": "Sản lượng dự kiến|Sản lượng|Sản lượng điện|Điện năng"},
    ),
    Layout(
        CapacityDeclared,
        title="Công suất công bố",
        note=label("A plant's capacity in its default bids."),
        headings={"capacity_mw": "Công suất công bố"},
    ),
    Layout(
        RepairBroughtForward,
        title="Sửa chữa sớm",
        note=label("Capacity left where a repair was brought forward."),
        headings={"remaining_mw": "Công suất còn lại"},
    ),
    Layout(
        HydrologyReported,
        title="Báo cáo thủy văn",
        note=label("Water and output so far this year, against the plan."),
        headings={
            "generated_kwh": "Sản lượng đã phát",
            "contracted_kwh": "Sản lượng hợp đồng lũy kế",
            "storage_m3": "Dung tích hồ",
            "planned_storage_m3": "Dung tích hồ kế hoạch",
            "market_qc_kwh": "Sản lượng hợp đồng toàn thị trường",
            "market_planned_kwh": "Sản lượng kế hoạch toàn thị trường",
        },
        examples=[
            {
                "inflow_m3s": "85",
                "planned_inflow_m3s": "100",
                "storage_m3": "4000000",
                "planned_storage_m3": "5000000",
            }
        ],
    ),
    Layout(
        LowWaterReported,
        title="Báo cáo thiếu nước",
        note=label("Last month's inflow and the expected opening level."),
        headings={
            "estimated_kwh": "Sản lượng ước tính",
            "level_m": "Mực nước",
            "minimum_level_m": "Mực nước tối thiểu",
        },
        examples=[
            {
                "inflow_m3s": "60",
                "planned_inflow_m3s": "100",
                "level_m": "182.5",
                "minimum_level_m": "185",
            }
        ],
    ),
    Layout(
        MonthlyLoadForecast,
        title="Dự báo phụ tải tháng",
        note=label("A buyer's forecast energy for a month."),
        headings={"horizon": "Kỳ dự báo"},
    ),
)
