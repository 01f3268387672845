"""A verdict in words, the same in a terminal, on a page and on paper."""

from datetime import date

from api.language.names import COLUMNS, LINES, name_of
from api.layouts.forms import summary
from domain.messages import Message, Text, joined, label, some_of
from projections.reconcile import Differing, Mismatch, NotUnderstood, Reconciliation

WORKINGS_SHOWN = 5
WORKING = Words("Cách tính", "Working")
NOT_UNDERSTOOD = Words("Không đọc hiểu được", "Not understood")
MISSING = Words("Để kiểm tra toàn bộ, sổ cái còn thiếu", "For a full check, the ledger lacks")
DIFFERENCE_COLUMNS = (
    Words("Đối tượng", "Subject"),
    COLUMNS["date"],
    COLUMNS["period"],
    Words("Bắt đầu từ", "Starts at"),
    Words("Chênh lệch (đồng)", "At stake (đồng)"),
    Words("Bảng kê / tính lại", "Theirs / ours"),
)
_FILES = {
    "meter_readings": Words("số liệu đo đếm", "the meter readings", "further.meter_readings"),
    "prices": Words("giá thị trường đã công bố", "the published prices", "further.prices"),
    "contract_quantities": Words("sản lượng hợp đồng", "the contract quantities", "further.contract_quantities"),
    "bids": Words("bản chào giá", "the bids", "further.bids"),
    "price_schedule": Words("lịch tính giá", "the price schedule", "further.price_schedule"),
    "dispatch_orders": Words("nhật ký lệnh điều độ", "the dispatch log", "further.dispatch_orders"),
}
_NAMES: dict[str, Text] = {
    **{line.column: line.name for line in summary.EVERY_LINE if line.column not in LINES},
    **dict.fromkeys(("energy_or_less_rdu", "spot_total"), COLUMNS["total"]),
    **dict.fromkeys(("deviation_price", "uplift_price"), COLUMNS["price"]),
    "capacity": COLUMNS["capacity_mw"],
    "capacity_price": COLUMNS["can"],
    "start": Message("form.start", "Start"),
    "end": Message("form.end", "End"),
    "planned_start": Message("form.planned_start", "Planned start"),
    "planned_end": Message("form.planned_end", "Planned end"),
}


def figure_name(column: str) -> Text:
    return _NAMES.get(column) or name_of(column)


def verdict(found: Reconciliation) -> Message:
    tally = found.tally
    if found.mismatches:
        differs = Words("Không khớp: {count:,} chênh lệch. Bảng kê trừ số tính lại: {amount:,} đồng.", "It does not agree: {count:difference|differences}. Theirs less ours is {amount:,} đồng.", "verdict.differs")
        return differs.filled(count=len(found.errors) or len(found.mismatches), amount=found.at_stake)
    if tally.not_understood:
        unread = Words("Chưa thể kết luận là khớp: không đọc hiểu được {count:,} số liệu.", "It cannot be said to agree: {count:number was|numbers were} not understood.", "verdict.not_understood")
        return unread.filled(count=tally.not_understood)
    if not tally.agrees:
        return Words("Chưa thể kết luận là khớp: chưa đối chiếu được số liệu nào.", "It cannot be said to agree: nothing could be compared.", "verdict.nothing")
    if tally.on_trust:
        partly = Words("Khớp trong phạm vi kiểm tra được: {agrees:,} số liệu khớp, còn {on_trust:,} số liệu chỉ được tạm tin.", "It agrees as far as it could be checked: {agrees:,} agree, and {on_trust:,} were only taken on trust.", "verdict.partly")
        return partly.filled(agrees=tally.agrees, on_trust=tally.on_trust)
    return Words("Tất cả đều khớp: {count:,} số liệu.", "All agree: {count:figure|figures}.", "verdict.agrees", count=tally.agrees)


def counts(found: Reconciliation) -> list[tuple[Text, Text | int]]:
    tally = found.tally
    agrees: Text | int = tally.agrees
    if tally.by_arithmetic:
        of_which = Words("{count:,}, trong đó {own:,} chỉ khớp với các số liệu khác của chính tệp này", "{count:,}, of which {own:,} only with the file's own other figures", "verdict.by_arithmetic")
        agrees = of_which.filled(count=tally.agrees, own=tally.by_arithmetic)
    return [
        (Words("Khớp", "Agree", "verdict.count_agrees"), agrees),
        (Words("Chênh lệch", "Differ", "verdict.count_differs"), tally.differs),
        (Words("Tạm tin", "Taken on trust"), tally.on_trust),
        (NOT_UNDERSTOOD, tally.not_understood),
    ]


def advice(found: Reconciliation) -> Message | None:
    if not found.further_files:
        return None
    table, amount = found.further_files[0]
    further = Words("Nên bổ sung {file}: tệp này giúp kiểm tra được nhiều nhất, {amount:,} đồng.", "Add {file} next: it would check the most, {amount:,} đồng.", "verdict.further_file")
    return further.filled(file=_FILES[table], amount=amount)


def both_figures(figure: Differing) -> Message:
    sides = ("–" if side is None else side for side in (figure.theirs, figure.ours))
    return joined([figure.column, joined(sides, " / ")])


def difference_row(found: Mismatch) -> list[Text | date | int | None]:
    figures = some_of([both_figures(figure) for figure in found.figures], 2)
    period = str(found.period or "")
    return [found.subject, found.day, period, figure_name(found.starts_at), found.at_stake, figures]


def grounds(found: Mismatch) -> Message:
    """Where it stands, how ours is reached, and under which article."""
    workings = (joined([figure_name(figure.column), figure.working], ": ") for figure in found.figures if figure.working)
    return joined([found.place, *workings, found.article], ". ")


def unread(found: NotUnderstood) -> Message:
    return Words("{place} ({count:,} số liệu): {why}", "{place} ({count:number|numbers}): {why}", "verdict.unread", place=found.place, count=found.numbers, why=found.why)
