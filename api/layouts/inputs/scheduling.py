"""What a schedule is worked from."""

from api.layouts.inputs.table import Layout
from domain.messages import label
from domain.scheduling import facts

_REGION = {"region": "Miền|Vùng"}
_LINE = {"line": "Đường dây|Đường dây liên kết"}
_GROUP = {"group": "Nhóm ràng buộc|Nhóm"}
_LIMITS = {"min_mw": "Công suất tối thiểu", "max_mw": "Công suất tối đa"}
_PENALTY = {"penalty": "Giá phạt vi phạm"}
_NORTH = {"region": "north"}
_A_LINE = {"line": "EXAMPLE-LINE"}
_A_GROUP = {"group": "EXAMPLE-GROUP"}

LAYOUTS = (
    Layout(
        facts.DispatchTermsSet,
        title="Điều kiện huy động",
        note=label("A plant's region, and its place from 1 to 9 in the order of standby and of cuts."),
        headings=_REGION | {"standby_rank": "Thứ tự huy động dự phòng", "cut_rank": "Thứ tự cắt giảm"},
        examples=[_NORTH],
    ),
    Layout(
        facts.RegionalLoadForecast,
        title="Phụ tải miền dự báo",
        note=label("Each region's load at the terminals, with exports and without tie-line losses."),
        headings=_REGION | {"load_mw": "Phụ tải miền|Công suất phụ tải"},
        examples=[_NORTH],
    ),
    Layout(
        facts.OutputFixed,
        title="Công suất công bố cố định",
        note=label("The output of a plant that is scheduled without a bid, and what more it can give in a shortage."),
        headings={"fixed_mw": "Công suất cố định", "standby_mw": "Công suất có thể huy động thêm"},
    ),
    Layout(
        facts.TieLineRegistered,
        title="Đường dây liên kết",
        note=label("The lines between regions. They may not form a loop."),
        headings=_LINE | {"from_region": "Từ miền", "to_region": "Đến miền"},
        examples=[_A_LINE | {"from_region": "north", "to_region": "central"}],
    ),
    Layout(
        facts.LineLimitsSet,
        title="Giới hạn truyền tải",
        note=label("The most that a line carries each way, at the sending end."),
        headings=_LINE | {"forward_mw": "Giới hạn chiều thuận", "reverse_mw": "Giới hạn chiều ngược"},
        examples=[_A_LINE],
    ),
    Layout(
        facts.LineLossSet,
        title="Tổn thất đường dây",
        note=label("The share lost of the part of a flow above from_mw. The rates must rise."),
        headings=_LINE | {"from_mw": "Từ công suất", "loss_rate": "Tỷ lệ tổn thất"},
        examples=[_A_LINE | {"from_mw": "0", "loss_rate": "0.02"}],
    ),
    Layout(
        facts.UnitStateSet,
        title="Trạng thái huy động tổ máy",
        note=label("A unit that must run, is off, or is held within limits. For a test, make both limits equal."),
        headings=_LIMITS | {"state": "Chế độ huy động"},
    ),
    Layout(
        facts.StartTimeSet,
        title="Thời gian khởi động",
        note=label("A thermal unit that takes 30 minutes or more to start is slow."),
        headings={"start_minutes": "Số phút khởi động"},
        examples=[{"start_minutes": "20"}],
    ),
    Layout(
        facts.ZoneProhibited,
        title="Vùng cấm của tổ máy",
        note=label("A range of output in which a unit may not run."),
        headings={"from_mw": "Từ công suất", "to_mw": "Đến công suất"},
        examples=[{"from_mw": "40", "to_mw": "60"}],
    ),
    Layout(
        facts.ReserveOffered,
        title="Khả năng cung cấp dự phòng",
        note=label("The most reserve that a unit can hold."),
        headings={"offered_mw": "Dự phòng có thể cung cấp"},
    ),
    Layout(
        facts.ReserveRequired,
        title="Nhu cầu dự phòng",
        note=label("The reserve needed in a region or in national, and the least that is kept before load is shed."),
        headings=_REGION | {"required_mw": "Dự phòng yêu cầu", "least_mw": "Dự phòng thấp nhất"},
        examples=[{"region": "national"}],
    ),
    Layout(
        facts.GroupTermSet,
        title="Thành phần nhóm ràng buộc",
        note=label("The units, plants and lines that a limit on security, gas or water adds up."),
        headings=_GROUP | {"subject": "Đối tượng", "factor": "Hệ số"},
        examples=[_A_GROUP | {"subject": "EXAMPLE-S1"}],
    ),
    Layout(
        facts.GroupLimitsSet,
        title="Giới hạn công suất nhóm",
        note=label("The limits of a group's sum in each period."),
        headings=_GROUP | _LIMITS | _PENALTY,
        examples=[_A_GROUP | {"max_mw": "250"}],
    ),
    Layout(
        facts.EnergyLimitsSet,
        title="Giới hạn sản lượng nhóm",
        note=label("The limits of a group's energy for a day."),
        headings=_GROUP | _PENALTY | {"min_kwh": "Sản lượng tối thiểu", "max_kwh": "Sản lượng tối đa"},
        examples=[_A_GROUP | {"max_kwh": "5000000"}],
    ),
)
