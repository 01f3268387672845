"""What the operator publishes to one party."""

from api.layouts.inputs.table import Layout
from domain.facts.published import (
    AllocationsPublished,
    BuyerChargePublished,
    BuyerQuantitiesPublished,
    PurchaseRatiosPublished,
)
from domain.messages import label

LAYOUTS = (
    Layout(
        PurchaseRatiosPublished,
        title="Tỷ lệ mua điện X2",
        note=label("The published X2 of a plant that sells to the wholesale buyers, as a fraction."),
        headings={"x2": "Tỷ lệ X2"},
        examples=[{"x2": "0.02681"}],
    ),
    Layout(
        BuyerQuantitiesPublished,
        title="Sản lượng của đơn vị mua",
        note=label("A buyer's published part of a plant's energy in the market, outside it, and under contract."),
        headings={
            "qm2_kwh": "Sản lượng mua từ nhà máy",
            "qo_kwh": "Sản lượng ngoài thị trường",
            "qc_kwh": "Sản lượng hợp đồng của đơn vị mua",
        },
        examples=[{"qm2_kwh": "95000", "qc_kwh": "90000"}],
    ),
    Layout(
        BuyerChargePublished,
        title="Khoản phân bổ cho đơn vị mua",
        note=label("A buyer's published share of a plant's monthly lines. Give uplift even if it is 0."),
        headings={"line": "Khoản thanh toán"},
    ),
    Layout(
        AllocationsPublished,
        title="Sản lượng phân bổ hợp đồng",
        note=label("The energy delivered under a forward contract, and the part of it that was consumed."),
        headings={"allocated_kwh": "Sản lượng phân bổ", "matched_kwh": "Sản lượng tiêu thụ hiệu chỉnh"},
        examples=[{"allocated_kwh": "9500", "matched_kwh": "4600"}],
    ),
)
