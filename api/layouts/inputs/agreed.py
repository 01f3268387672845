"""What the parties agree or report themselves."""

from api.layouts.inputs.table import Layout
from domain.facts.agreed import ChargeAgreed, ReadingsAgreed, ReadingsReported, ServiceCostReported
from domain.messages import label

LAYOUTS = (
    Layout(
        ChargeAgreed,
        title="Khoản thanh toán theo thỏa thuận",
        note=label("A charge that two participants agreed, added whole to their month's invoice."),
        headings={"charge": "Khoản thanh toán|Mã khoản", "seller": "Bên bán", "buyer": "Bên mua|Đơn vị mua điện"},
        examples=[{"charge": "EXAMPLE-AGREED", "seller": "EXAMPLE-BUYER", "buyer": "EXAMPLE-CUSTOMER", "kind": "Phí"}],
    ),
    Layout(
        ReadingsReported,
        title="Sản lượng đơn vị tự đọc",
        note=label("Export less import, as the meter's own party read it. It is checked and not settled."),
        headings={"reported_kwh": "Sản lượng tự đọc"},
    ),
    Layout(
        ReadingsAgreed,
        title="Sản lượng công tơ thỏa thuận",
        note=label("Export less import, as agreed for an interval that neither the meter nor a backup read."),
    ),
    Layout(
        ServiceCostReported,
        title="Chi phí dịch vụ hệ thống điện",
        note=label("The cost and profit of each service behind a year's service charge, with that year's sales."),
        headings={"service": "Dịch vụ", "cost": "Chi phí", "profit": "Lợi nhuận", "sales_kwh": "Sản lượng thương phẩm"},
        examples=[{"service": "transmission"}],
    ),
)
