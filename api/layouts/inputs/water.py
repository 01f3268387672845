"""What water values are worked from, beside a schedule's tables."""

from api.layouts.inputs.table import Layout
from domain.messages import label
from domain.water import facts

LAYOUTS = (
    Layout(
        facts.ReservoirTermsSet,
        title="Thông số thủy năng",
        note=label("The kWh that a hydro plant makes from a m³, and the plant that its water flows to."),
        headings={"kwh_per_m3": "Điện năng trên một mét khối nước", "downstream": "Nhà máy bậc dưới|Nhà máy hạ lưu"},
        examples=[{"kwh_per_m3": "0.25"}],
    ),
    Layout(
        facts.ReservoirSurveyed,
        title="Đặc tính hồ chứa",
        note=label("A reservoir's useful storage at each level, from 0 at the dead level."),
        headings={"level_m": "Mực nước", "storage_m3": "Dung tích hữu ích"},
        examples=[{"level_m": "180", "storage_m3": "0"}, {"level_m": "215", "storage_m3": "900000000"}],
    ),
    Layout(
        facts.ReservoirLevelStated,
        title="Mực nước đầu tuần",
        note=label("A reservoir's level at the start of a week, which is named by its Monday."),
        headings={"level_m": "Mực nước đầu tuần|Mực nước"},
        examples=[{"level_m": "205.5"}],
    ),
    Layout(
        facts.ReservoirLimitsSet,
        title="Giới hạn hồ chứa",
        note=label("The limit level and the highest level at a week's end, and the week's least release."),
        headings={
            "limit_level_m": "Mực nước giới hạn",
            "highest_level_m": "Mực nước cao nhất",
            "least_release_m3s": "Lưu lượng xả tối thiểu",
        },
        examples=[{"limit_level_m": "195"}],
    ),
    Layout(
        facts.InflowRecorded,
        title="Nước về các năm",
        note=label("A past week's own inflow, net of evaporation and without what plants above release."),
        headings={"week_number": "Tuần thứ|Số thứ tự tuần"},
        examples=[{"inflow_m3s": "85"}],
    ),
    Layout(
        facts.InflowForecast,
        title="Dự báo nước về",
        note=label("A week's forecast inflow. If one reservoir has it, all must."),
        headings={"forecast_m3s": "Lưu lượng nước về dự báo"},
        examples=[{"forecast_m3s": "85"}],
    ),
    Layout(
        facts.WeeklyAvailabilityDeclared,
        title="Công suất khả dụng tuần",
        note=label("A unit's available MW in a week, where it is not the installed MW."),
        headings={"available_mw": "Công suất khả dụng"},
    ),
)
