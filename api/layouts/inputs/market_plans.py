"""What the capacity price and the bid caps are worked from."""

from api.layouts.inputs.table import Layout
from domain.messages import label
from domain.planning.market_tables import (
    DieselCostPublished,
    NewPlantListed,
    PeakLoadForecast,
    SystemLoadForecast,
    UnitMonthPlanned,
    UnitYearPlanned,
    WaterValued,
    YearAheadOutputSimulated,
    YearAheadPriceSimulated,
)

LAYOUTS = (
    Layout(
        NewPlantListed,
        title="Nhà máy điện mới",
        note=label("Candidates for the year's best new plant."),
        headings={
            "full_operation": "Ngày vận hành toàn bộ",
            "cycle": "Chu trình",
            "variable_price": "Giá biến đổi",
            "pricing_kwh": "Sản lượng tính giá",
            "simulated_kwh": "Sản lượng mô phỏng",
            "passed_over": "Bị loại",
        },
    ),
    Layout(
        YearAheadOutputSimulated,
        title="Sản lượng mô phỏng năm tới",
        note=label("Output in the year-ahead simulation."),
        headings={"year_ahead_kwh": "Sản lượng mô phỏng năm tới"},
    ),
    Layout(
        YearAheadPriceSimulated,
        title="Giá mô phỏng năm tới",
        note=label("SMP in the year-ahead simulation."),
        headings={"expected_smp": "Giá điện năng dự kiến"},
    ),
    Layout(
        SystemLoadForecast,
        title="Phụ tải hệ thống",
        note=label("The forecast load of the system."),
        headings={"load_mw": "Phụ tải"},
    ),
    Layout(
        PeakLoadForecast,
        title="Phụ tải cực đại",
        note=label("The forecast peak of each month."),
        headings={"peak_mw": "Phụ tải cực đại"},
    ),
    Layout(
        UnitYearPlanned,
        title="Kế hoạch năm của tổ máy",
        note=label("A thermal unit's load factor and variable cost in a year."),
        headings={"fuel_constrained": "Bị giới hạn nhiên liệu"},
        examples=[{"load_factor": "0.7", "variable_cost": "1250.5"}],
    ),
    Layout(
        UnitMonthPlanned,
        title="Kế hoạch tháng của tổ máy",
        note=label("A thermal unit's load factor and variable cost in a month."),
        examples=[{"load_factor": "0.7", "variable_cost": "1250.5"}],
    ),
    Layout(
        WaterValued,
        title="Giá trị nước",
        note=label("A reservoir's water value. A week is named by its Monday."),
        headings={
            "water_value": "Giá trị nước",
            "below_limit": "Dưới mực nước giới hạn",
            "region_reserve": "Tỷ lệ dự phòng miền",
        },
    ),
    Layout(
        DieselCostPublished,
        title="Chi phí phát điện bằng dầu DO",
        note=label("The variable cost of the dearest diesel unit."),
        headings={"diesel_cost": "Chi phí biến đổi dầu DO"},
    ),
)
