"""A checkpoint's content, and how a chain is held against it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationError

from domain.errors import Refusal
from domain.event import Frozen
from domain.messages import Action, Message
from ledger.access import signing
from ledger.store.chain import Head
from projections.replay import Fault

PURPOSE = "vwem checkpoint 1"
MARKS = 100
HashAt = Callable[[int], str]
_Position = Annotated[int, Field(ge=0, lt=2**63)]
_Digits = Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]


class Checkpoint(Frozen):
    format: Literal["vwem checkpoint 1"]
    position: _Position
    hash: _Digits
    signed_at: Annotated[str, Field(pattern=r"^[0-9T:+-]{25}$")]
    public_key: _Digits
    signature: str
    marks: tuple[tuple[_Position, _Digits], ...]  # earlier heads, to narrow down where a rebuilt chain departs

    @classmethod
    def signed(cls, position: int, hash_at: HashAt, private_key: bytes, passphrase: str = "") -> Self:
        marks = tuple((at, hash_at(at)) for at in sorted({position * n // MARKS for n in range(MARKS)} - {0}))
        head = Head(position, hash_at(position))
        now = datetime.now(UTC).isoformat(timespec="seconds")
        signed = signing.sign(private_key, PURPOSE, _message(now, [*marks, head]), passphrase)
        return cls(format="vwem checkpoint 1", signed_at=now, marks=marks, **head._asdict(), **signed._asdict())

    @classmethod
    def parse(cls, content: bytes) -> Self:
        try:
            return cls.model_validate_json(content.removeprefix(b"\xef\xbb\xbf"))
        except ValidationError:
            raise Refusal(
                Message(
                    "checkpoint.unreadable",
                    "This is not a checkpoint. Give a file that {checkpoint} wrote.",
                    checkpoint=Action("checkpoint"),
                )
            ) from None

    def heads(self) -> list[Head]:
        return [*(Head(*mark) for mark in self.marks), Head(self.position, self.hash)]

    def is_genuine(self) -> bool:
        signed = signing.Signed(self.public_key, self.signature)
        return signing.is_signed(signed, PURPOSE, _message(self.signed_at, self.heads()))


def _message(signed_at: str, heads: Sequence[tuple[int, str]]) -> bytes:
    return "\n".join([signed_at, *(f"{position} {digits}" for position, digits in heads)]).encode()


@dataclass(frozen=True)
class Anchors:
    """What an auditor holds from outside: checkpoints, the signer's public key, and heads copied from documents."""

    checkpoints: Sequence[Checkpoint] = ()
    public_key: bytes | str | None = None
    heads: Sequence[Head] = ()

    def positions(self) -> set[int]:
        signed = (head for checkpoint in self.checkpoints for head in checkpoint.heads())
        return {head.position for head in (*self.heads, *signed)}

    def check(self, end: int, hash_at: HashAt) -> tuple[list[Fault], int]:
        """The faults, and the last position that is vouched for."""
        faults = []
        outside = list(self.heads)
        for checkpoint in self.checkpoints:
            if doubt := self._doubt(checkpoint):
                faults.append(Fault(None, "checkpoint", doubt))
            else:
                outside += checkpoint.heads()
        faults += _departures(sorted(outside), end, hash_at)
        return faults, 0 if faults else max((head.position for head in outside), default=0)

    def _doubt(self, checkpoint: Checkpoint) -> Message | None:
        if not checkpoint.is_genuine():
            return Message(
                "checkpoint.altered",
                "The checkpoint of position {position} does not match its signature: it was altered",
                position=checkpoint.position,
            )
        if self.public_key is not None and checkpoint.public_key != signing.public_key(self.public_key):
            return Message(
                "checkpoint.other_key",
                "The checkpoint of position {position} was signed with another key ({key})",
                position=checkpoint.position,
                key=checkpoint.public_key,
            )
        return None

    def notes(self) -> list[Message]:
        if self.public_key is not None:
            return [
                Message(
                    "checkpoint.key_required",
                    "Checkpoints were required to be signed with the key {key}.",
                    key=signing.public_key(self.public_key),
                )
            ]
        unchecked = Message(
            "checkpoint.signer_unchecked",
            "No public key was given, so who signed was not checked. The checkpoint names {key}.",
        )
        signers = sorted({checkpoint.public_key for checkpoint in self.checkpoints})
        return [unchecked.filled(key=signer) for signer in signers]


def _departures(outside: Sequence[Head], end: int, hash_at: HashAt) -> Iterator[Fault]:
    agreed = 0
    for head in (head for head in outside if head.position <= end):
        if hash_at(head.position) != head.hash:
            first = min(agreed + 1, head.position)
            yield Fault(first, "checkpoint", _rebuilt(first, head.position))
            break
        agreed = head.position
    if outside and outside[-1].position > end:
        message = Message(
            "checkpoint.tail_lost",
            "the events from here to position {last} are gone, or this copy is older than that head",
            last=outside[-1].position,
        )
        yield Fault(end + 1, "checkpoint", message)


def _rebuilt(first: int, last: int) -> Message:
    if first == last:
        return Message("checkpoint.departs_here", "the chain departs here from the one held outside: it was rebuilt")
    return Message(
        "checkpoint.departs",
        "the chain departs between here and position {last} from the one held outside: it was rebuilt",
        last=last,
    )
