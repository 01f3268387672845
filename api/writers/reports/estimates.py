"""The list of estimated readings, in the form at the end of Decision 35/2011."""

from collections.abc import Sequence

from api.writers.documents.model import Cell, Column, Document, Lang, Signature, Table, Words
from domain.exact import MILLI, unscaled
from domain.market_time import Span
from ledger.store import Head
from projections.metering.estimates import EstimatedInterval

METHODS = {
    "backup": Words("Công tơ dự phòng", "Backup meter"),
    "node_balance": Words("Cân bằng điện năng tại nút", "Balance at the node"),
    "scada": Words("Tích phân số liệu SCADA", "SCADA samples"),
    "dispatch_log": Words("Tích phân lệnh điều độ", "Dispatch log"),
    "quadratic": Words("Nội suy bậc 2", "Quadratic interpolation"),
    "linear": Words("Nội suy tuyến tính", "Linear interpolation"),
}
_SIGNERS = (
    Words("Đơn vị quản lý số liệu đo đếm", "Meter data manager"),
    Words("Đơn vị phát điện", "Generator"),
    Words("Công ty Mua bán điện", "Single buyer"),
)


def estimation_report(span: Span, rows: Sequence[EstimatedInterval], head: Head, lang: Lang) -> Document:
    estimated = Words("Sản lượng điện năng ước tính (kWh)", "Estimated energy (kWh)")(lang)
    columns = [
        Column(Words("Điểm đo", "Metering point")(lang)),
        Column(Words("Ngày", "Date")(lang)),
        Column(Words("Giờ", "Time")(lang)),
        Column(Words("Giao", "Export")(lang), estimated),
        Column(Words("Nhận", "Import")(lang), estimated),
        Column(Words("Phương pháp", "Method")(lang)),
        Column(Words("Số liệu sử dụng", "Worked from")(lang)),
        Column(Words("Ghi chú", "Note")(lang)),
    ]
    sums = [
        unscaled(sum(wh), MILLI) for wh in ([r.estimate.export_wh for r in rows], [r.estimate.import_wh for r in rows])
    ]
    total: list[Cell] = [Words("Tổng cộng", "Total")(lang), None, None, *sums]
    return Document(
        Words("BẢNG KÊ XÁC ĐỊNH VÀ ƯỚC TÍNH SỐ LIỆU ĐO ĐẾM", "LIST OF ESTIMATED METER READINGS")(lang),
        lang,
        subtitle=Words("Theo Quyết định 35/QĐ-ĐTĐL (2011); kỳ {span}", "Under Decision 35/QĐ-ĐTĐL (2011), for {span}")(
            lang, span=span
        ),
        tables=[Table("", columns, [_row(row, lang) for row in rows], total)],
        closing=[Words("Hồ sơ kèm theo:", "Attached:")(lang)],
        signatures=[Signature(signer(lang)) for signer in _SIGNERS],
        provenance=[(Words("Vị trí trên sổ", "Ledger position")(lang), head.position), ("SHA-256", head.hash)],
        landscape=True,
    )


def _row(row: EstimatedInterval, lang: Lang) -> list[Cell]:
    clock = "-".join(f"{half // 2:02d}:{half % 2 * 30:02d}" for half in (row.interval - 1, row.interval))
    energies = (unscaled(wh, MILLI) for wh in (row.estimate.export_wh, row.estimate.import_wh))
    note = Words("Đã thay bằng số liệu thực", "Replaced by a real reading")(lang) if row.real_wh else None
    point = f"{row.meter.meter} ({row.meter.subject})"
    return [point, row.day, clock, *energies, METHODS[row.estimate.method](lang), row.estimate.inputs, note]
