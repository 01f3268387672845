"""A statement as it is shown to whoever answers it or makes it final."""

from domain.messages import Message, Term, Text, label, terms
from domain.statements import StatementLife, StatementObjectedTo
from projections.statements.life_cycles import objection_to

DIGEST_SHOWN = 16
terms("preliminary", "final")


def edition_in_words(life: StatementLife) -> Message:
    if (edition := life.edition) is None:
        return label("not published")
    words = label("{stage} revision {revision} of {on}, from position {position}")
    return words.filled(stage=Term(edition.stage), revision=edition.revision, on=edition.on, position=edition.position)


def to_publish(life: StatementLife, figures_digest: str) -> dict[Text, Text]:
    """An acceptance that comes in meanwhile is no reason to look again, but an objection is."""
    party = life.participant
    parts: dict[Text, Text] = {
        label("The statement of {party}", party=party): edition_in_words(life),
        label("The digest of {party}'s figures", party=party): figures_digest[:DIGEST_SHOWN],
    }
    if isinstance(life.answer, StatementObjectedTo):
        parts[label("The objection of {party}", party=party)] = life.answer.reason
    return parts


def passed_over(life: StatementLife, figures_digest: str) -> list[Message]:
    """What making these figures final sets aside."""
    notices = objection_to(life)
    if life.edition and life.edition.stage == "preliminary" and life.edition.figures_digest != figures_digest:
        unseen = Message(
            "statement.unseen",
            "The final figures of {party} for {span} differ from its preliminary statement, so it has not seen them.",
        )
        notices.append(unseen.filled(party=life.participant, span=life.span))
    return notices
