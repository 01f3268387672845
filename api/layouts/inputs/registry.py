"""Who takes part in the market, and its dated parameters."""

from api.layouts.inputs.table import Layout
from domain.billing.tables import CalendarDaySet
from domain.facts.parameters import ParameterSet
from domain.facts.registry import MeterRegistered, ParticipantRegistered, PlantRegistered, UnitRegistered
from domain.messages import label
from domain.statements import SigningKeyRegistered

LAYOUTS = (
    Layout(
        ParticipantRegistered,
        title="Thành viên thị trường",
        note=label("Generators, buyers, customers and the operator."),
        headings={
            "name": "Tên|Tên đơn vị|Tên thành viên",
            "tax_code": "Mã số thuế|MST",
            "address": "Địa chỉ",
        },
        examples=[
            {
                "name": "Công ty Phát điện Ví dụ",
                "role": "generator",
                "tax_code": "0100000001",
                "address": "Hà Nội",
            },
            {"participant": "EXAMPLE-BUYER", "name": "Điện lực Ví dụ", "role": "buyer"},
            {
                "participant": "EXAMPLE-CUSTOMER",
                "name": "Khách hàng Ví dụ",
                "role": "customer",
            },
        ],
    ),
    Layout(
        PlantRegistered,
        title="Danh sách nhà máy điện",
        note=label("Each plant and how it trades. k turns terminal energy into metered energy."),
        headings={
            "name": "Tên|Tên nhà máy",
            "owner": "Chủ sở hữu|Đơn vị phát điện",
            "technology": "Công nghệ|Loại hình",
            "participation": "Hình thức tham gia",
            "embedded": "Đấu nối lưới phân phối",
        },
        examples=[
            {"name": "Nhiệt điện Ví dụ", "owner": "EXAMPLE-GEN", "k": "0.92"},
            {
                "plant": "EXAMPLE-SOLAR",
                "name": "Điện mặt trời Ví dụ",
                "owner": "EXAMPLE-GEN",
                "technology": "solar",
                "participation": "dppa",
            },
            {
                "plant": "EXAMPLE-ROOF",
                "name": "Điện mái nhà Ví dụ",
                "owner": "EXAMPLE-GEN",
                "technology": "solar",
                "participation": "indirect",
                "contract": "",
                "embedded": "yes",
            },
        ],
    ),
    Layout(
        UnitRegistered,
        title="Danh sách tổ máy",
        note=label("Generating units. name is what the dispatch log calls the unit."),
        headings={"installed_mw": "Công suất đặt", "name": "Tên|Tên tổ máy"},
        examples=[{"installed_mw": "300", "name": "S1"}],
    ),
    Layout(
        MeterRegistered,
        title="Danh sách công tơ",
        note=label("What each meter measures. Its readings are multiplied by factor."),
        headings={"factor": "Hệ số nhân|Hệ số", "backs_up": "Dự phòng cho", "node": "Nút"},
        examples=[
            {"subject": "EXAMPLE-PLANT", "factor": "1"},
            {
                "meter": "EXAMPLE-WIRE-METER",
                "subject": "EXAMPLE-ROOF",
                "role": "private_wire",
            },
        ],
    ),
    Layout(
        ParameterSet,
        title="Thông số",
        note=label("Dated values. An empty subject is the market. 0.08 is 8%."),
        headings={"name": "Thông số|Tham số|Tên|Tên thông số", "value": "Giá trị"},
        examples=[{"name": "period_minutes", "valid_from": "2099-01-01", "value": "30"}],
    ),
    Layout(
        SigningKeyRegistered,
        title="Khóa ký",
        note=label("The public key with which a participant signs."),
        headings={"public_key": "Khóa công khai"},
        examples=[
            {
                "public_key": "ab" * 32,
            }
        ],
    ),
    Layout(
        CalendarDaySet,
        title="Ngày nghỉ và ngày làm bù",
        note=label("Days off and days worked that the built-in holidays lack."),
        headings={"working": "Ngày làm việc"},
        examples=[{"name": "Nghỉ bù"}],
    ),
)
