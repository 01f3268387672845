"""Says on a statement where it stands: draft, preliminary or final, and what the party answered."""

from api.writers.documents.cells import shown
from api.writers.documents.labels import STATUSES
from api.writers.documents.model import Fact, Lang, Words
from domain.statements import StatementAccepted
from projections.statements.standing import Standing

_STATUS = Words("Trạng thái", "Status")
_ANSWER = Words("Ý kiến của đơn vị", "The party's answer")
_EDITION = Words("{stage}, lần {revision}, ngày {on}", "{stage}, revision {revision}, of {on}")
_ACCEPTED = Words("Đã xác nhận ngày {on}", "Accepted on {on}")
_SIGNED = Words("Đã xác nhận và ký số ngày {on}", "Accepted and signed on {on}")
_OBJECTED = Words("Đã thông báo sai sót ngày {on}: {reason}", "Objected to on {on}: {reason}")
_KEY, _SIGNATURE = Words("Khóa công khai", "Public key"), Words("Chữ ký số", "Signature")
_CHANGED = Words(
    "Số liệu đã thay đổi so với bảng kê đã phát hành ({edition}). Để in bảng kê đó, dùng --as-of {position}.",
    "The figures have changed since it was published ({edition}). To print that statement, use --as-of {position}.",
)


def _edition(standing: Standing, lang: Lang) -> str:
    assert standing.edition
    stage, revision, on = standing.edition[:3]
    return _EDITION(lang, stage=STATUSES[stage](lang), revision=revision, on=shown(on, lang))


def standing_facts(standing: Standing, lang: Lang) -> list[Fact]:
    facts: list[Fact] = [(_STATUS(lang), _edition(standing, lang) if standing.current else STATUSES["draft"](lang))]
    if isinstance(answer := standing.answer, StatementAccepted):
        facts.append((_ANSWER(lang), (_SIGNED if answer.signature else _ACCEPTED)(lang, on=shown(answer.on, lang))))
    elif answer:
        facts.append((_ANSWER(lang), _OBJECTED(lang, on=shown(answer.on, lang), reason=answer.reason)))
    return facts


def signature_facts(standing: Standing, lang: Lang) -> list[Fact]:
    if not isinstance(answer := standing.answer, StatementAccepted) or not answer.signature:
        return []
    return [(_KEY(lang), answer.public_key), (_SIGNATURE(lang), f"{answer.signature[:64]}\n{answer.signature[64:]}")]


def standing_notices(standing: Standing, lang: Lang) -> list[str]:
    if standing.edition is None or standing.current:
        return []
    return [_CHANGED(lang, edition=_edition(standing, lang), position=standing.edition.recorded_at)]
