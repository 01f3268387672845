"""The audits that the operator arranges."""

from api.layouts.inputs.table import Layout
from domain.messages import label
from domain.oversight.reports import AuditArranged

LAYOUTS = (
    Layout(
        AuditArranged,
        title="Các cuộc kiểm toán",
        note=label("Yearly, special and software audits. The scope is a span, or an engine version."),
        headings={
            "audit": "Cuộc kiểm toán|Mã kiểm toán",
            "kind": "Loại|Loại kiểm toán",
            "auditor": "Đơn vị kiểm toán",
            "scope": "Phạm vi",
            "requested_by": "Đơn vị đề nghị",
            "received": "Ngày nhận báo cáo",
            "sent": "Ngày gửi báo cáo",
        },
        examples=[{"audit": "EXAMPLE-AUDIT", "kind": "yearly", "auditor": "Công ty kiểm toán", "scope": "2099"}],
    ),
)
