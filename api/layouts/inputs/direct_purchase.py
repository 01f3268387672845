"""Direct purchase: contracts, tariffs and the supplier's costs."""

from api.layouts.inputs.table import Layout
from domain.facts.direct_purchase import (
    BalancingCostReported,
    ForwardContractSigned,
    LossRatesPublished,
    PrivateWireAgreed,
    RetailSalesReported,
    TariffWindowSet,
    TimeOfUseRegistersRead,
)
from domain.messages import label

LAYOUTS = (
    Layout(
        ForwardContractSigned,
        title="Hợp đồng mua bán điện trực tiếp",
        note=label("Forward contracts between a plant and a customer. Leave empty the terms that you do not know."),
        headings={
            "share": "Tỷ lệ|Tỷ lệ phân bổ",
            "strike_price": "Giá cam kết|Giá hợp đồng",
            "volume": "Cách xác định sản lượng",
        },
        examples=[{"plant": "EXAMPLE-SOLAR", "share": "0.6", "strike_price": "1250.5", "volume": "scheduled"}],
    ),
    Layout(
        TariffWindowSet,
        title="Biểu giá bán lẻ",
        note=label("The retail price between two times of day."),
        headings={"tariff": "Biểu giá", "days": "Ngày trong tuần", "band": "Khung giờ"},
        examples=[{"tariff": "EXAMPLE-TARIFF", "start": "00:00", "end": "24:00"}],
    ),
    Layout(
        LossRatesPublished,
        title="Tỷ lệ tổn thất",
        note=label("A supplier's distribution losses, as fractions."),
        headings={
            "high_voltage_loss": "Tổn thất cao áp",
            "medium_voltage_loss": "Tổn thất trung áp",
        },
        examples=[{"high_voltage_loss": "0.0085", "medium_voltage_loss": "0.02"}],
    ),
    Layout(
        TimeOfUseRegistersRead,
        title="Sản lượng theo khung giờ",
        note=label("What a customer's three registers advanced by."),
        headings={
            "normal_kwh": "Giờ bình thường",
            "off_peak_kwh": "Giờ thấp điểm",
            "peak_kwh": "Giờ cao điểm",
        },
    ),
    Layout(
        PrivateWireAgreed,
        title="Đường dây kết nối riêng",
        note=label("Sales over the parties' own line."),
        headings={
            "wire": "Đường dây",
            "agreed_price": "Giá thỏa thuận",
            "surplus": "Điện dư",
            "surplus_buyer": "Bên mua điện dư",
            "surplus_price": "Giá điện dư",
            "signed": "Ngày ký",
            "agreed_kwh": "Sản lượng thỏa thuận",
        },
        examples=[
            {
                "wire": "EXAMPLE-WIRE",
                "plant": "EXAMPLE-ROOF",
                "meter": "EXAMPLE-WIRE-METER",
            }
        ],
    ),
    Layout(
        BalancingCostReported,
        title="Chi phí bù trừ chênh lệch",
        note=label("The costs behind a year's balancing charge."),
        headings={"component": "Thành phần", "cost": "Chi phí", "at_fmp": "Giá trị theo FMP"},
        examples=[{"component": "ancillary_services"}],
    ),
    Layout(
        RetailSalesReported,
        title="Sản lượng điện thương phẩm",
        note=label("A supplier's sales in a month."),
        headings={"sales_kwh": "Sản lượng thương phẩm"},
    ),
)
