"""What meters and telemetry say."""

from api.layouts.inputs.table import Layout
from api.layouts.inputs.usual import ENERGY
from domain.facts.metering import MeterRead, MonthlyRegisterRead, ReactiveEnergyRead, ScadaSampled
from domain.messages import label

LAYOUTS = (
    Layout(
        MeterRead,
        title="Số liệu đo đếm",
        note=label("Energy in each half-hour, whatever the period's length."),
        headings={
            "export_kwh": f"Sản lượng giao|Điện năng giao|Giao|KwhGiao|Sản lượng phát|{ENERGY}",
            "import_kwh": "Sản lượng nhận|Điện năng nhận|Nhận|KwhNhan",
        },
        examples=[{"export_kwh": "114980.25", "import_kwh": "0"}],
    ),
    Layout(
        ReactiveEnergyRead,
        title="Điện năng phản kháng",
        note=label("Reactive energy. It is kept and not settled."),
        headings={
            "export_kvarh": "Phản kháng giao|KvarhGiao",
            "import_kvarh": "Phản kháng nhận|KvarhNhan",
        },
    ),
    Layout(
        ScadaSampled,
        title="Số liệu SCADA",
        note=label("Power samples, for estimating missing readings."),
        headings={"scada_mw": "Công suất SCADA|Công suất|Phụ tải|load"},
    ),
    Layout(
        MonthlyRegisterRead,
        title="Sản lượng chốt tháng|chốt chỉ số",
        note=label("A plant's energy by the month's register."),
        headings={
            "kwh": "Sản lượng chốt tháng|Sản lượng tháng|Sản lượng|Sản lượng điện|Điện năng",
        },
    ),
)
