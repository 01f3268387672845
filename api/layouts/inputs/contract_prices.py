"""What a contract price is worked from."""

from api.layouts.inputs.table import Layout
from domain.messages import label
from domain.planning.contract_tables import (
    ConsumerPricesPublished,
    FixedPriceAgreed,
    FuelPriced,
    MinimumWageSet,
    PriceTermsAgreed,
    PrincipalRepaid,
    PrincipalScheduled,
)

LAYOUTS = (
    Layout(
        PriceTermsAgreed,
        title="Điều khoản giá",
        note=label("The parts of a contract price in the base year. With no model, terms from 2025-02-01 are c12."),
        headings={
            "base_year": "Năm cơ sở",
            "maintenance_part": "Thành phần sửa chữa lớn",
            "labour_part": "Thành phần nhân công",
            "labour_index": "Chỉ số nhân công",
            "base_wage": "Lương năm cơ sở",
            "escalation": "Tỷ lệ trượt",
            "commercial_date": "Ngày vận hành thương mại",
            "efficiency_decay": "Tỷ lệ suy giảm hiệu suất",
            "main_fuel_part": "Thành phần nhiên liệu chính",
            "base_main_fuel_price": "Giá nhiên liệu chính năm cơ sở",
            "secondary_fuel_part": "Thành phần nhiên liệu phụ",
            "base_secondary_fuel_price": "Giá nhiên liệu phụ năm cơ sở",
            "other_variable_part": "Thành phần biến đổi khác",
            "transport_part": "Thành phần vận chuyển",
            "base_transport_price": "Giá vận chuyển năm cơ sở",
            "model": "Hợp đồng mẫu",
        },
        examples=[{"maintenance_part": "90", "labour_part": "30", "labour_index": "cpi"}],
    ),
    Layout(
        FixedPriceAgreed,
        title="Giá cố định",
        note=label("A contract's fixed price in each year."),
    ),
    Layout(
        FuelPriced,
        title="Giá nhiên liệu",
        note=label("In the units of the base prices in price_terms. heat_rate_factor is kHR, for the model c12."),
        headings={
            "transport_price": "Giá vận chuyển",
            "heat_rate_factor": "Hệ số điều chỉnh suất hao nhiệt|kHR",
        },
        examples=[{"main_fuel_price": "1900000"}],
    ),
    Layout(
        MinimumWageSet,
        title="Lương tối thiểu vùng",
        note=label("The monthly minimum wage of a plant's region."),
        headings={"minimum_wage": "Lương tối thiểu"},
    ),
    Layout(
        ConsumerPricesPublished,
        title="Chỉ số giá tiêu dùng",
        note=label("The change on the year before, as a fraction."),
        headings={"cpi_change": "Tỷ lệ thay đổi CPI"},
        examples=[{"cpi_change": "0.03"}],
    ),
    Layout(
        PrincipalScheduled,
        title="Kế hoạch trả nợ gốc",
        note=label("Foreign principal due in a year."),
        headings={"scheduled_usd": "Nợ gốc theo kế hoạch"},
        examples=[{"scheduled_usd": "2000000"}],
    ),
    Layout(
        PrincipalRepaid,
        title="Trả nợ gốc",
        note=label(
            "Foreign principal repaid, and the day's rate. "
            "Give repaid_usd, or currency, repaid_amount and its base rate."
        ),
        headings={
            "repayment": "Lần trả nợ",
            "repaid_usd": "Nợ gốc đã trả",
            "exchange_rate": "Tỷ giá",
            "currency": "Loại ngoại tệ",
            "repaid_amount": "Nợ gốc ngoại tệ khác đã trả",
        },
        examples=[{"repayment": "EXAMPLE-REPAYMENT", "repaid_usd": "1000000"}],
    ),
)
