"""The monthly statement and the contract difference (C16 App. VI, Forms 14 and 16; D13 App. 4; D23 App. 8)."""

from api.layouts.forms.daily import ENERGY
from api.layouts.forms.fields import DAY, KWH, MONEY, MWH, PRICE, Field, Key, Layout, field
from api.layouts.forms.summary import SECONDARY_CONTROL
from domain.messages import Message, label

SUM = Words("Tổng", "Total", "form.sum")
_OF_ENERGY = Words("Thanh toán điện năng thị trường (VNĐ)", "Market energy (VND)")

MARKET_ENERGY = Layout(
    "plant_periods",
    Words("BẢNG KÊ THANH TOÁN ĐIỆN NĂNG THỊ TRƯỜNG TRONG THÁNG", "Market energy in the month"),
    (
        Field("rsmp", MONEY, Words("Thanh toán tính theo giá SMP", "At the market price"), _OF_ENERGY),
        Field("rbp", MONEY, Words("Thanh toán tính theo giá chào", "As bid"), _OF_ENERGY),
        Field("rcon", MONEY, Words("Thanh toán cho phần sản lượng phát tăng thêm", "Constrained on"), _OF_ENERGY),
        Field("rdu", MONEY, Words("Thanh toán do phát sai lệnh điều độ", "For deviation"), _OF_ENERGY),
        Field("energy_payment", MONEY, SUM),
    ),
    (DAY,),
)
CAPACITY = Layout(
    "plant_periods",
    Words("BẢNG KÊ THANH TOÁN CÔNG SUẤT THỊ TRƯỜNG TRONG THÁNG", "Market capacity in the month"),
    (Field("rcan", MONEY, Words("Thanh toán công suất thị trường, (VNĐ)", "Market capacity (VND)", "form.rcan_daily")),),
    (DAY,),
)
FREQUENCY_CONTROL = Layout(
    "plant_periods",
    Words("BẢNG KÊ THANH TOÁN DỊCH VỤ ĐIỀU KHIỂN TẦN SỐ THỨ CẤP", "Secondary frequency control in the month"),
    (field("rdt", MONEY, SECONDARY_CONTROL),),
    (DAY,),
)
FREQUENCY_RESERVE = Layout(
    "plant_periods",
    Words("BẢNG KÊ THANH TOÁN DỊCH VỤ DỰ PHÒNG ĐIỀU CHỈNH TẦN SỐ", "Frequency control reserve in the month"),
    (field("rdt", MONEY),),
    (DAY,),
)
SPINNING_RESERVE = Layout(
    "plant_periods",
    Words("BẢNG KÊ THANH TOÁN DỊCH VỤ DỰ PHÒNG QUAY TRONG THÁNG", "Spinning reserve in the month"),
    (field("rspn", MONEY),),
    (DAY,),
)
OUTSIDE_THE_MARKET = Layout(
    "plant_periods",
    Words("BẢNG KÊ SẢN LƯỢNG THANH TOÁN NGOÀI THỊ TRƯỜNG", "Energy settled outside the market"),
    (Field("qout", MWH, ENERGY),),
    (DAY, Key("period", Words("Giờ", "Period", "form.hour"))),
    by_unit=True,
)

FROM_ALLOCATED_PLANTS = Layout(
    "buyer_periods",
    Words(
        "BẢNG KÊ THÁNG THANH TOÁN THỊ TRƯỜNG ĐIỆN GIAO NGAY CỦA ĐƠN VỊ MUA BUÔN ĐIỆN {buyer} TỪ CÁC NHÀ MÁY ĐIỆN ĐƯỢC PHÂN BỔ HỢP ĐỒNG",
        "The month's spot purchases of {buyer} from the plants whose contracts are allocated",
        "form.allocated_monthly",
    ),
    (
        Field(
            "cm1",
            MONEY,
            Words(
                "Khoản thanh toán thị trường giao điện ngay mua từ các nhà máy điện được phân bổ hợp đồng Cm1(l,D) (Đồng)",
                "Amount Cm1(l,D) (VND)",
                "form.cm1_daily",
            ),
            symbol="cm1",
        ),
    ),
    (DAY,),
)
_CM2 = Words(
    "Khoản thanh toán thị trường điện giao ngay mua từ các nhà máy điện được phân bổ hợp đồng Cm2(l,g,D)",
    "Amount Cm2(l,g,D) (VND)",
    "form.cm2_daily",
)
_QM2 = Words(
    "Sản lượng điện mua theo giá thị trường từ nhà máy điện ký hợp đồng trực tiếp Qm2(l,g,D)",
    "Energy Qm2(l,g,D) (kWh)",
    "form.qm2_daily",
)
_UPLIFT = Words("Giá thanh toán khác Uplift(g,M) Đồng/kWh", "Uplift(g,M) (VND/kWh)", "form.uplift")
_TCM2 = Words(
    "Tổng chi phí mua điện theo giá thị trường điện giao ngay của ĐVMB l từ NMĐ g - TCm2(l,g,M) (Đồng)",
    "Whole cost TCm2(l,g,M) (VND)",
    "form.tcm2",
)
FROM_A_CONTRACTED_PLANT = Layout(
    "direct",
    Words(
        "BẢNG KÊ THÁNG THANH TOÁN THỊ TRƯỜNG ĐIỆN GIAO NGAY CỦA ĐƠN VỊ MUA BUÔN ĐIỆN {buyer} NHÀ MÁY ĐIỆN {plant} KÝ HỢP ĐỒNG TRỰC TIẾP",
        "The month's spot purchases of {buyer} from the plant {plant} under a direct contract",
        "form.direct_monthly",
    ),
    (
        Field("cm2", MONEY, _CM2, symbol="cm2"),
        Field("qm2", KWH, _QM2, symbol="qm2"),
        Field("uplift_price", PRICE, _UPLIFT, symbol="uplift"),
        Field("spot_total", MONEY, _TCM2, symbol="tcm2"),
    ),
    (DAY,),
    note=Words(
        "Uplift của nhà máy được chia theo Qm2 đến từng đồng; đơn giá được làm tròn đến sáu chữ số thập phân.",
        "A plant's uplift is shared by Qm2 to the đồng. Its price per kWh is rounded to six decimals.",
    ),
)
IN_THE_TOTAL_ALONE = ("uplift_price", "spot_total")

# Form 16 has one figure to a table, with a column for each period.
_DATE = (Key("date", Words("Ngày", "Day", "form.day")),)
FULL_MARKET_PRICE = Layout(
    "prices",
    Words(
        "BẢNG GIÁ THỊ TRƯỜNG TOÀN PHẦN ÁP DỤNG CHO ĐƠN VỊ PHÁT ĐIỆN THÁNG {month}",
        "The full market price for generators in {month}",
    ),
    (field("fmp", PRICE),),
    _DATE,
)
CONTRACT_DIFFERENCE = Layout(
    "plant_periods",
    Words(
        "BẢNG TỔNG HỢP KHOẢN THANH TOÁN SAI KHÁC TRONG HỢP ĐỒNG MUA BÁN ĐIỆN THÁNG {month}",
        "The contract difference in {month}",
    ),
    (field("rc", MONEY),),
    _DATE,
)
PERIODS_ACROSS = FULL_MARKET_PRICE, CONTRACT_DIFFERENCE
