"""The daily statement (C16 App. VI, Form 13; D13 App. 3; D23 App. 7)."""

from dataclasses import replace

from api.language.names import COLUMNS
from api.layouts.forms.fields import KWH, MONEY, MW, MWH, PERIOD, PRICE, Field, Key, Layout, amount, field
from domain.messages import Message, label

_HOUR = (Key("period", Words("Chu kỳ giao dịch (giờ)", "Period", "form.period_hour")),)
ENERGY = Words("Sản lượng, MWh", "Energy (MWh)", "form.energy")
_PRICE = Words("Giá thanh toán, VNĐ/kWh", "Price (VND/kWh)", "form.price")
_AMOUNT = Words("Thành tiền, VNĐ", "Amount (VND)", "form.amount")


def _product(energy: str, price: str, payment: str) -> tuple[Field, ...]:
    return Field(energy, MWH, ENERGY), Field(price, PRICE, _PRICE), Field(payment, MONEY, _AMOUNT)


AT_MARKET_PRICE = Layout(
    "plant_periods",
    Words("BẢNG KÊ KHOẢN THANH TOÁN TÍNH THEO GIÁ ĐIỆN NĂNG THỊ TRƯỜNG", "Energy at the market price", "form.rsmp"),
    (field("qsmp", MWH, COLUMNS["kwh"]), field("smp", PRICE), amount("rsmp")),
    _HOUR,
)
AS_BID = Layout(
    "bands",
    Words("BẢNG KÊ KHOẢN THANH TOÁN TÍNH THEO GIÁ CHÀO", "Energy paid as bid", "form.rbp"),
    (
        Field("qbp", MWH, Words("Dải công suất chào, MWh", "Band (MWh)", "form.band")),
        Field("bid_price", PRICE, Words("Giá chào, VNĐ/kWh", "Bid price (VND/kWh)", "form.bid_price")),
        Field("rbp", MONEY, _AMOUNT),
    ),
    (PERIOD,),
    by_unit=True,
    note=Words(
        "Dòng in nghiêng là phần sản lượng không thanh toán theo giá chào, hoặc phần làm tròn.",
        "A row in italics is energy that is not paid as bid, or rounding.",
    ),
)
CONSTRAINED_ON = Layout(
    "plant_periods",
    Words("BẢNG KÊ KHOẢN THANH TOÁN CHO PHẦN SẢN LƯỢNG PHÁT TĂNG THÊM", "Constrained-on energy", "form.rcon"),
    _product("qcon", "pcon", "rcon"),
    (PERIOD,),
    by_unit=True,
)
CAPACITY = Layout(
    "plant_periods",
    Words("BẢNG KÊ KHOẢN THANH TOÁN CÔNG SUẤT THỊ TRƯỜNG", "Market capacity", "form.rcan"),
    (
        field("capacity_mw", MW),
        Field("can", PRICE, Words("Giá công suất thị trường (VNĐ/kW)", "Market capacity price (VND/kW)", "form.can")),
        Field("rcan", MONEY, Words("Thành tiền VNĐ", "Amount (VND)", "form.capacity_amount")),
    ),
    _HOUR,
)
HALF_HOURS = Words(
    "Chu kỳ 30 phút: thành tiền = công suất × giá × 0,5.", "In half-hour periods, amount = capacity × price × 0.5."
)
DEVIATION = Layout(
    "plant_periods",
    Words("BẢNG KÊ KHOẢN THANH TOÁN DO PHÁT SAI LỆNH ĐIỀU ĐỘ", "Deviation from dispatch", "form.rdu"),
    _product("qdu", "deviation_price", "rdu"),
    _HOUR,
    note=Words(
        "Sản lượng âm là phần phát thiếu, tính theo giá thanh toán cao nhất trừ giá điện năng thị trường.",
        "Negative energy is a shortfall, charged at the highest price paid less the market price.",
    ),
)
FREQUENCY_CONTROL = Layout(
    "plant_periods",
    Words("BẢNG KÊ KHOẢN THANH TOÁN DỊCH VỤ ĐIỀU KHIỂN TẦN SỐ THỨ CẤP", "Secondary frequency control", "form.rdt"),
    _product("qdt", "reserve_price", "rdt"),
    _HOUR,
)
FREQUENCY_RESERVE = replace(
    FREQUENCY_CONTROL,
    title=Words(
        "BẢNG KÊ KHOẢN THANH TOÁN DỊCH VỤ DỰ PHÒNG ĐIỀU CHỈNH TẦN SỐ", "Frequency control reserve", "form.rdt_2019"
    ),
)
SPINNING_RESERVE = Layout(
    "plant_periods",
    Words("BẢNG KÊ KHOẢN THANH TOÁN DỊCH VỤ DỰ PHÒNG QUAY", "Spinning reserve", "form.rspn"),
    (
        field("reserve_mw", MW),
        field("smp", PRICE, "SMP"),
        field("bid_price", PRICE, "Pb"),
        field("opportunity_cost", PRICE),
        amount("rspn"),
    ),
    (PERIOD,),
    by_unit=True,
)

_CFMP = Field("cfmp", PRICE, Words("Giá CFMP(i) (Đồng/kWh)", "CFMP(i) (VND/kWh)", "form.cfmp"), symbol="cfmp")
FROM_ALLOCATED_PLANTS = Layout(
    "buyer_periods",
    Words(
        "BẢNG KÊ NGÀY THANH TOÁN THỊ TRƯỜNG ĐIỆN GIAO NGAY CỦA ĐƠN VỊ MUA BUÔN ĐIỆN {buyer} TỪ CÁC NHÀ MÁY ĐIỆN ĐƯỢC PHÂN BỔ HỢP ĐỒNG GIỮA TẬP ĐOÀN ĐIỆN LỰC VIỆT NAM VÀ CÁC ĐƠN VỊ MUA BUÔN ĐIỆN",
        "The day's spot purchases of {buyer} from the plants whose contracts are allocated",
        "form.allocated_daily",
    ),
    (
        Field("qm1", KWH, Words("Sản lượng điện Qm1(l,i) (kWh)", "Energy Qm1(l,i) (kWh)", "form.qm1"), symbol="qm1"),
        _CFMP,
        Field("cm1", MONEY, Words("Thành tiền Cm1(l,i) Đồng", "Amount Cm1(l,i) (VND)", "form.cm1"), symbol="cm1"),
    ),
    (PERIOD,),
)
FROM_A_CONTRACTED_PLANT = Layout(
    "direct",
    Words(
        "BẢNG KÊ NGÀY THANH TOÁN THỊ TRƯỜNG ĐIỆN GIAO NGAY CỦA ĐƠN VỊ MUA BUÔN ĐIỆN {buyer} NHÀ MÁY ĐIỆN {plant} KÝ HỢP ĐỒNG TRỰC TIẾP",
        "The day's spot purchases of {buyer} from the plant {plant} under a direct contract",
        "form.direct_daily",
    ),
    (
        Field("qm2", KWH, Words("Sản lượng điện Qm2(l,g,i) (kWh)", "Energy Qm2(l,g,i) (kWh)", "form.qm2"), symbol="qm2"),
        _CFMP,
        Field("cm2", MONEY, Words("Thành tiền Cm2(l,g,i) Đồng", "Amount Cm2(l,g,i) (VND)", "form.cm2"), symbol="cm2"),
    ),
    (PERIOD,),
)
