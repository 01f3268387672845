"""The roles in which the ledger is used, and who holds one (C45 Art. 116-118)."""

from dataclasses import dataclass
from typing import Literal

from domain.errors import Refusal
from domain.messages import Message, Option, Term, terms

AccessRole = Literal["operator", "auditor", "regulator", "participant", "feed"]
ACCESS_ROLES: tuple[AccessRole, ...] = ("operator", "auditor", "regulator", "participant", "feed")
terms(AccessRole)


@dataclass(frozen=True)
class Holder:
    """Whoever presents a token or a sign-in link."""

    role: AccessRole
    participant: str = ""
    name: str = ""
    token_id: str = ""

    def __post_init__(self) -> None:
        if self.role not in ACCESS_ROLES:
            raise Refusal(
                Message(
                    "token.unknown_role",
                    "There is no role {role!r}. The roles are {roles}.",
                    role=self.role[:60],
                    roles=ACCESS_ROLES,
                )
            )
        if self.role == "participant" and not self.participant:
            raise Refusal(
                Message(
                    "token.whose",
                    "A participant's token must say whose it is. Add {option} ID.",
                    option=Option("participant"),
                )
            )
        if self.role != "participant" and self.participant:
            raise Refusal(
                Message(
                    "token.not_one_party",
                    "The role {role} is not one participant's. Leave out the participant.",
                    role=Term(self.role),
                )
            )

    @property
    def recorder(self) -> str:
        """The name on the events that it records."""
        who = ", ".join(filter(None, (self.name, f"{self.role} {self.participant}".strip())))
        return f"{who} (token {self.token_id})" if self.token_id else f"{who} (sign-in link)"


class AlreadyCarriedOut(Refusal):
    """An idempotency key came again with the same content."""
