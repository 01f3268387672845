"""The report of an audit, or of a bundle's check, for an auditor to sign and file."""

from datetime import datetime
from importlib.metadata import version

from api.writers.documents.labels import label
from api.writers.documents.model import Cell, Document, Fact, Lang, Signature, Table, Words
from domain.engines import LATEST
from domain.market_time import MARKET_ZONE
from ledger.auditing.report import Audit

_TITLE = Words("Báo cáo kiểm tra sổ cái thanh toán", "Audit of the settlement ledger")
_OF, _ON, _RESULT = Words("Đối tượng", "Of"), Words("Thời điểm", "Run at"), Words("Kết luận", "Result")
_PASSED = Words("Đạt: không phát hiện sai lệch", "Passed: no fault was found")
_FAILED = Words("Không đạt: {count} sai lệch", "Failed. Faults found: {count}")
_MONTH, _POSITION, _HASH = Words("Tháng", "Month"), Words("Vị trí", "Position"), Words("Mã băm cuối", "Head hash")
_LAST, _PROGRAM = Words("Vị trí cuối", "Last position"), Words("Chương trình", "Program")
_METHOD = Words(
    "Từng sự kiện được đối chiếu với mã băm của nó. Từng chứng từ dưới đây được tính lại từ số liệu tại vị trí phát "
    "hành và so sánh đến từng đồng. Việc kiểm tra không xác nhận số liệu đã ghi là đúng với thực tế.",
    "Each event was checked against its hash. Each document below was worked again from the facts at its own position "
    "and compared to the đồng. This does not show that the recorded facts are true.",
)
_ANCHORED = Words(
    "Chuỗi khớp với mã băm lưu bên ngoài đến vị trí {position}.",
    "The chain agrees with a head held outside it up to position {position}.",
)
_UNANCHORED = Words(
    "Chuỗi chưa được xác nhận bằng mã băm lưu bên ngoài, nên không loại trừ việc bị dựng lại hoặc cắt bớt.",
    "No head held outside vouches for the chain, so one that was rebuilt or cut short is not ruled out.",
)
_FAULTS, _FOUND = Words("Sai lệch", "Faults"), Words("Nội dung", "Finding")
_REPLAYED, _REVISION = Words("Chứng từ đã tính lại", "Documents replayed"), Words("Lần phát hành", "Revision")
_INVOICES, _PROVISIONAL = Words("Số lượng hóa đơn", "Invoices"), Words("tạm tính", "provisional")
_STATEMENTS = Words("Số bảng kê đã công bố được tính lại: {count}.", "Published statements also replayed: {count}.")
_AGREES = {True: Words("Khớp", "Agrees"), False: Words("Không khớp", "Differs")}
_CHANGED = Words("Tháng có số liệu thay đổi sau khi phát hành", "Months that have changed since they were issued")
_RULES = Words("Trong đó, do quy tắc được sửa", "Of which, due to corrected rules")
_RULE = Words("Quy tắc", "Rule")
_ARTICLE = Words("Căn cứ", "Article")
_ENGINE = Words("Phiên bản tính toán", "Engine version")
_SINCE, _LINES = Words("Từ vị trí", "Since position"), Words("Số khoản thay đổi", "Lines changed")
_AUDITOR = Signature("Người kiểm tra", "(ký, ghi rõ họ tên)"), Signature("Auditor", "(name and signature)")


def audit_report(audit: Audit, subject: str, lang: Lang = "vi") -> Document:
    """`subject` names the ledger or the bundle."""
    result = _PASSED(lang) if audit.passed else _FAILED(lang, count=len(audit.faults))
    now = datetime.now(MARKET_ZONE).replace(tzinfo=None, microsecond=0)
    facts: list[Fact] = [(_OF(lang), subject), (_ON(lang), now), (_LAST(lang), str(audit.head.position))]
    program = f"vwem-ledger {version('vwem-ledger')}, engine {LATEST.number}"
    return Document(
        _TITLE(lang),
        lang,
        facts=[*facts, (_RESULT(lang), result)],
        opening=[_METHOD(lang), _ANCHORED(lang, position=audit.anchored) if audit.anchored else _UNANCHORED(lang)],
        tables=[_faults(audit, lang), _replayed(audit, lang), _changed(audit, lang), _corrected_rules(audit, lang)],
        notices=audit.notes,
        signatures=[_AUDITOR[lang == "en"]],
        provenance=[(_HASH(lang), audit.head.hash), (_PROGRAM(lang), program)],
    )


def _faults(audit: Audit, lang: Lang) -> Table:
    rows = [(None if fault.position is None else str(fault.position), fault.message) for fault in audit.faults]
    return Table(_FAULTS(lang), [_POSITION(lang), _FOUND(lang)], rows)


def _replayed(audit: Audit, lang: Lang) -> Table:
    columns = [_MONTH(lang), _REVISION(lang), label("issued_on", lang), _POSITION(lang), _INVOICES(lang)]
    rows: list[list[Cell]] = []
    for month, issue in ((replay.month, issue) for replay in audit.months for issue in replay.revisions):
        named: list[Cell] = [month, str(issue.revision or _PROVISIONAL(lang)), issue.issued_on, str(issue.position)]
        rows.append([*named, issue.invoices, issue.net, _AGREES[issue.agrees](lang), str(issue.engine_version)])
    note = _STATEMENTS(lang, count=sum(month.statements for month in audit.months))
    return Table(_REPLAYED(lang), [*columns, label("net", lang), _RESULT(lang), _ENGINE(lang)], rows, note=note)


def _changed(audit: Audit, lang: Lang) -> Table:
    rows = [
        (month.month, str(drift.since), len(drift.lines), drift.net, drift.vat_change, drift.obstacle)
        for month in audit.months
        if (drift := month.drift)
    ]
    columns = [_MONTH(lang), _SINCE(lang), _LINES(lang), label("net", lang), label("vat", lang), _FOUND(lang)]
    return Table(_CHANGED(lang), columns, rows)


def _corrected_rules(audit: Audit, lang: Lang) -> Table:
    rows = [
        (month.month, share.sentence, share.article, share.net)
        for month in audit.months
        if month.drift
        for share in month.drift.rules
    ]
    return Table(_RULES(lang), [_MONTH(lang), _RULE(lang), _ARTICLE(lang), label("net", lang)], rows)
