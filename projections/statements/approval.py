"""A statement as it is shown to whoever answers it or makes it final."""

from domain.statements import StatementLife, StatementObjectedTo
from projections.statements.lives import objection_to

DIGEST_SHOWN = 16


def edition_in_words(life: StatementLife) -> str:
    if (edition := life.edition) is None:
        return "not published"
    return f"{edition.stage} revision {edition.revision} of {edition.on}, from position {edition.position}"


def to_publish(life: StatementLife, figures_digest: str) -> dict[str, str]:
    """An acceptance that comes in meanwhile is no reason to look again, but an objection is."""
    parts = {
        f"The statement of {life.participant}": edition_in_words(life),
        f"The digest of {life.participant}'s figures": figures_digest[:DIGEST_SHOWN],
    }
    if isinstance(life.answer, StatementObjectedTo):
        parts[f"The objection of {life.participant}"] = life.answer.reason
    return parts


def passed_over(life: StatementLife, figures_digest: str) -> list[str]:
    """What making these figures final sets aside."""
    notices = objection_to(life)
    if life.edition and life.edition.stage == "preliminary" and life.edition.figures_digest != figures_digest:
        notices.append(
            f"The final figures of {life.participant} for {life.span} differ from its preliminary statement, "
            "so it has not seen them."
        )
    return notices
