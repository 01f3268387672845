"""What a party's form is made from, and the parts that every party's has."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from api.readers.cells.words import fold, plain_words
from api.readers.mentions import Mentions
from api.readers.register import Register
from api.readers.statements.their_file import TheirFile
from api.tasks.checking.form import Ask, Follows, Part, Row
from domain.facts.parameters import ParameterSet
from domain.facts.registry import MeterRegistered, ParticipantRegistered, Role
from domain.market_time import FIRST_DAY
from domain.messages import Message, Text, label
from projections.facts.registry import Parameters, Versions

NAME = label("Name")
_PERIOD_MINUTES = {FIRST_DAY: 60, date(2020, 9, 1): 30}
_WITH_ITS_ID = re.compile(r"(.+?) *\(([^() ]+)\)")
_LONGEST_ID = 16


@dataclass(frozen=True)
class Measures:
    """One thing that a meter may measure."""

    words: Text
    subject: str
    role: str = "main"
    factor: str = "1"
    backs_up: str = ""


@dataclass(frozen=True)
class Situation:
    role: Role
    mentions: Mentions  # of the files that hold facts
    statements: Sequence[TheirFile]
    first_day: date  # of the first month that the files are about

    @property
    def register(self) -> Register:
        """As it will stand once the files are recorded."""
        return self.mentions.register

    @cached_property
    def parameters(self) -> Parameters:
        return Parameters(self.register.records(ParameterSet))

    @cached_property
    def meters(self) -> list[MeterRegistered]:
        return [versions[-1] for versions in Versions(self.register.records(MeterRegistered)).by_id.values()]

    def participants(self, *roles: str) -> dict[str, ParticipantRegistered]:
        return {each.participant: each for each in self.register.records(ParticipantRegistered) if each.role in roles}

    @cached_property
    def _named(self) -> tuple[str, str]:
        names = (heading.participant for theirs in self.statements for heading in theirs.headings)
        return id_and_name(next(filter(None, names), ""))

    @cached_property
    def party(self) -> str:
        """The id of the party whose ledger it is, or is about to be."""
        if recorded := self.parameters.dated.get(("own_party", "")):
            return recorded[-1].value
        known = self.participants(self.role)
        named = [id_ for id_, each in known.items() if self._named[0] == id_ or fold(self._named[1]) == fold(each.name)]
        published_to = [each.name for each in self.mentions.buyers] if self.role == "buyer" else []
        return next(iter(named or known or published_to), self._named[0] or "CONGTY")

    def own_party(self) -> Part:
        """With the length of a period, which has been half an hour since September 2020."""
        known = self.participants(self.role)
        rows = [self.participant(self.party, self.role, self._named[1])]
        if ("own_party", "") not in self.parameters.dated:
            choices = {id_: each.name for id_, each in known.items()}
            which = Ask("own_party", label("Which of these are you?"), choices=choices)
            if len(known) > 1:
                rows = [parameter_row("own_party", "", FIRST_DAY, which)]
            else:
                rows.append(parameter_row("own_party", "", FIRST_DAY, self.party))
        if ("period_minutes", "") not in self.parameters.dated:
            rows += [parameter_row("period_minutes", "", day, str(length)) for day, length in _PERIOD_MINUTES.items()]
        return Part(label("Your company"), rows)

    def participant(self, id_: str, role: Role, name: str = "", prompt: Text = NAME) -> Row:
        ask = Ask(f"participant|{id_}", prompt, name)
        if recorded := self.participants(role).get(id_):
            return Row.amending(recorded, {"name": ask})
        return Row("participants", {"participant": id_, "name": ask, "role": role})

    def parameter(self, name: str, subject: str, prompt: Text) -> Row:
        """A number that may be left out. A new value holds from the first day of the files' month."""
        found = self.parameters.find(name, self.first_day, subject)
        hint = label("On record since {day}.", day=found.valid_from) if found else ""
        ask = Ask(f"{name}|{subject}", prompt, found.value if found else "", "number", needed=False, hint=hint)
        return Row("parameters", parameter_row(name, subject, self.first_day, ask).cells, is_new=False)

    def single_buyer(self) -> Row:
        buyer = next(iter(self.participants("single_buyer")), "EPTC")
        return self.participant(buyer, "single_buyer", "Công ty Mua bán điện", label("Single buyer"))

    def invoicing(self) -> Part:
        rows = [
            self.parameter("vat_rate", "", label("VAT rate (0.08 is 8%)")),
            self.parameter("deposit_rate", "", label("Yearly deposit rate, for late interest (0.05 is 5%)")),
        ]
        return Part(label("Invoices"), rows)

    def meter_parts(self, new: Sequence[str], kinds: Sequence[Measures]) -> list[Part]:
        """Only a lone meter is taken for the first kind, since a wrong guess could double the energy."""
        recorded = {meter.meter: meter for meter in self.meters}
        names = [*recorded, *new]
        parts = []
        for name in names:
            backups = [_backup(other, recorded.get(other), kinds[0]) for other in names if other != name]
            offered = {f"{each.role}|{each.subject}|{each.backs_up}": each for each in (*kinds, *backups)}
            meter = recorded.get(name)
            guess = next(iter(offered)) if len(names) == 1 else ""
            value = f"{meter.role}|{meter.subject}|{meter.backs_up}" if meter else guess
            if meter and (value not in offered or str(meter.factor) != offered[value].factor):
                continue  # registered from a table, in a way that this form does not offer
            choices = {key: each.words for key, each in offered.items()}
            cells = _following(Ask(f"meter|{name}", label("It measures"), value, choices=choices), offered)
            row = Row.amending(meter, cells) if meter else Row("meters", {"meter": name, **cells})
            parts.append(Part(label("Meter {name}", name=name), [row], subject=name))
        return parts

    @property
    def new_meters(self) -> list[str]:
        return [meter.name for meter in self.mentions.meters if not meter.id]


def _backup(meter: str, recorded: MeterRegistered | None, usual: Measures) -> Measures:
    words = label("The same as meter {name}, as its backup", name=meter)
    return Measures(words, recorded.subject if recorded else usual.subject, "backup", usual.factor, meter)


def _following(ask: Ask, offered: Mapping[str, Measures]) -> dict[str, Follows]:
    columns = ("subject", "role", "factor", "backs_up")
    return {name: Follows(ask, {key: getattr(each, name) for key, each in offered.items()}) for name in columns}


def parameter_row(name: str, subject: str, valid_from: date, value: str | Ask) -> Row:
    return Row("parameters", {"name": name, "subject": subject, "valid_from": str(valid_from), "value": value})


def number(key: str, prompt: Message, hint: Text = "", needed: bool = True) -> Ask:
    return Ask(key, prompt, kind="number", needed=needed, hint=hint)


def is_an_id(name: str) -> bool:
    return name.isascii() and " " not in name


def id_and_name(written: str) -> tuple[str, str]:
    """From "Name (ID)", or else the name's letters, or its initials if they are many."""
    if both := _WITH_ITS_ID.fullmatch(written):
        return both[2], both[1]
    if is_an_id(written):
        return written, written
    initials = "".join(fold(word)[:1] for word in plain_words(written).split())
    return (fold(written) if len(fold(written)) <= _LONGEST_ID else initials).upper(), written
