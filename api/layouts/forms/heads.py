"""The lines above and below a form's tables."""

from api.language.names import COLUMNS
from domain.messages import Message, label

FOR_GENERATORS = Words("I. BẢNG KÊ ÁP DỤNG CHO ĐƠN VỊ PHÁT ĐIỆN", "I. STATEMENT FOR A GENERATOR")
FOR_BUYERS_DAILY = Words("II. BẢNG KÊ ÁP DỤNG CHO ĐƠN VỊ MUA BUÔN ĐIỆN", "II. STATEMENT FOR A WHOLESALE BUYER")
FOR_BUYERS_MONTHLY = Words(
    "II. BẢNG KÊ THANH TOÁN THÁNG TRÊN THỊ TRƯỜNG ĐIỆN GIAO NGAY CỦA ĐƠN VỊ MUA BUÔN ĐIỆN",
    "II. MONTHLY SPOT MARKET STATEMENT OF A WHOLESALE BUYER",
)
COMPANY = Words("Tên Công ty phát điện", "Generating company", "form.company")
PLANT = Words("Tên nhà máy điện", "Plant", "form.plant")
PLANT_LINE = Words("NHÀ MÁY ĐIỆN: {plant}", "PLANT: {plant}")
TRADING_DAY = COLUMNS["date"]
SETTLEMENT_PERIOD = Words("Chu kỳ thanh toán", "Settlement period")
PARTICIPANTS = {
    "generator": COMPANY,
    "buyer": Words("Đơn vị mua buôn điện", "Wholesale buyer"),
    "single_buyer": Words("Đơn vị mua điện duy nhất", "Single buyer"),
    "customer": COLUMNS["customer"],
    "operator": Words("Đơn vị vận hành", "Operator"),
}

POSITION = Words("Vị trí sổ cái", "Ledger position")
HASH = Words("Mã băm sổ cái", "Ledger hash")
DIGEST = Words("Mã băm nội dung", "Content digest")
ENGINE = Words("Phiên bản tính toán", "Engine version")
PUBLIC_KEY = Words("Khóa công khai", "Public key")
SIGNATURE = Words("Chữ ký số", "Signature", "form.digital_signature")
SMALL_PRINT = POSITION, HASH, DIGEST, ENGINE, PUBLIC_KEY, SIGNATURE
"""What stands beside these says where a document came from, and is no figure."""
