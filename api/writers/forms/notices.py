"""A statement's notices. The engine words its own in English; one that has no translation here stays so."""

import re

from api.writers.documents.model import Lang, Words
from api.writers.forms.standing import standing_notices
from projections.statements.statement import Statement

_UNCHARGED = Words(
    "{plant} chỉ có sản lượng trong sổ cái, không có hợp đồng hoặc giá hợp đồng, nên không được tính tiền.",
    "{plant} has no contract or no contract price, so its energy is shown and not charged.",
)
_MESSAGES = {
    r"A (plant|buyer|customer)'s figures rest on an estimated reading": "Số liệu dựa trên chỉ số đo đếm ước tính",
    r"A plant took more than it gave.*": "Nhà máy nhận nhiều hơn phát; Qmq âm không được thanh toán",
    r"A (buyer|customer)'s reading is negative.*": "Sản lượng đo đếm âm; các công tơ cần có hệ số -1",
    r"A unit metered energy before its first order.*": "Tổ máy có sản lượng trước lệnh điều độ đầu tiên trong sổ cái",
    r"A bid is invalid and not used, because (.*)": r"Bản chào không hợp lệ và không được dùng (\1)",
    r"A bid came too late for some periods.*": "Bản chào nộp muộn và không được dùng trong một số chu kỳ",
    r"A bid after gate closure changes what is fixed.*": "Bản chào sửa đổi thay đổi phần cố định nên không được dùng",
    r"No valid bid, so the unit's latest.*": "Không có bản chào hợp lệ; dùng bản chào hợp lệ của ngày gần nhất",
    r"No valid bid, so the unit's weekly.*": "Không có bản chào hợp lệ; dùng bộ bản chào mặc định của tuần",
    r"No valid bid in an intervention.*": "Không có bản chào hợp lệ khi can thiệp thị trường; Qc được chào giá sàn",
    r"The default bid at the unit's bid_cap applies": "Dùng bản chào mặc định theo giá trần bản chào của tổ máy",
    r"The bids do not cover the load.*": "Công suất chào không đủ đáp ứng phụ tải; giá chào cao nhất định giá",
    r"The published (\S+) differs from the one computed.*": r"Giá trị \1 công bố khác giá trị tính toán và được dùng",
    r"A test has no price.*": "Thí nghiệm không có giá riêng hay giá biến đổi, nên dùng giá hợp đồng",
    r"The lines that exist only for a whole month are left out for (.*)": (
        r"Không gồm các khoản chỉ tính cho cả tháng của tháng \1"
    ),
    r"Rbp is negative.*": "Rbp âm, theo đúng công thức tại khoản 3 Điều 88 Thông tư 45",
    r"No buyer has a meter here.*": "Sổ cái không có công tơ của đơn vị mua điện, nên chưa phân bổ cho các đơn vị đó",
    r"No single buyer is registered.*": "Sổ cái chưa có đơn vị mua duy nhất, nên chưa tính các khoản đơn vị đó trả",
    r"whole_market is not yes.*": "Sổ cái không có toàn thị trường; chỉ phân bổ cho các đơn vị mua có công tơ ở đây",
    r"The plant is not charged, so its (\S+) is left out": r"Nhà máy không được tính tiền, nên không có khoản \1",
    r"A private wire's reading is negative.*": "Sản lượng qua lưới điện kết nối riêng âm; cần kiểm tra hệ số công tơ",
    r"A private wire's price is above (\S+),.*": r"Giá qua lưới điện kết nối riêng vượt mức trần \1; tính theo trần",
    r"An event \((\S+)\) is only declared.*": r"Sự kiện (\1) mới được công bố, chưa được xác nhận nên chưa được dùng",
    r"Readings are left out.*": "Không dùng số liệu đo đếm ngoài thời gian đăng ký của công tơ hoặc đối tượng đo",
    r"The recorded (\S+) for (\S+) is out of date: (.*)": r"Giá trị \1 đã ghi cho \2 không còn khớp với kế hoạch (\3)",
    r"The (\S+) in force on (\S+) was worked for (\S+),.*": r"Giá trị \1 áp dụng ngày \2 vốn được tính cho \3",
    r"Adjustment (\S+) set Qc for (\S+) at (\S+) kWh, but the periods on record come to (\S+) kWh": (
        r"Điều chỉnh \1 ấn định Qc tháng \2 là \3 kWh, nhưng tổng các chu kỳ đã ghi là \4 kWh"
    ),
    r"Settled under (\S+)\. These texts may also govern, and were not read (.*)": (
        r"Tính theo bộ quy tắc \1. Các văn bản sau có thể cũng áp dụng nhưng chưa được đối chiếu \2"
    ),
}
_PLACES = {r" on (?=\d{4}-)": ", ngày ", r" periods\)$": " chu kỳ)", r" and ([\d,]+) more\b": r" và \1 mục khác"}


def statement_notices(statement: Statement, lang: Lang) -> list[str]:
    plants = {topic.plant for topic in statement.topics("plant")}
    plants -= {topic.plant for topic in statement.topics("wire")}  # these are paid under the wire's own terms
    uncharged = sorted({plant for day in statement.settlement.days for plant in day.uncharged & plants})
    messages = sorted({finding.message for finding in statement.notices}, key=len, reverse=True)
    return [
        *standing_notices(statement.standing, lang),
        *(_UNCHARGED(lang, plant=plant) for plant in uncharged),
        *(_in_vietnamese(line, messages) if lang == "vi" else line for line in statement.notices.lines()),
    ]


def _in_vietnamese(line: str, messages: list[str]) -> str:
    """A line is one of the messages, and then the subjects and days that it applies to."""
    message = next((message for message in messages if line.startswith(message)), line)
    for pattern, translation in _MESSAGES.items():
        if found := re.fullmatch(pattern, message):
            place = line.removeprefix(message)
            for english, vietnamese in _PLACES.items():
                place = re.sub(english, vietnamese, place)
            return found.expand(translation) + place
    return line
