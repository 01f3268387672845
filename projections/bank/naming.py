"""The invoices that a transfer's description names. It has no marks, may break anywhere, and loses its hyphens."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from domain.billing.bookkeeping import EInvoiceNumbered
from domain.facts.registry import ParticipantRegistered
from domain.invoices import InvoiceIssued

_SERIAL = 6  # digits
_DISTINCTIVE = 5  # digits or letters
_NEXT_SERIAL = re.compile(rf"(?:VA|AND)?(?:HD|SO)?(0[0-9]{{{_SERIAL - 1}}})")
_BEFORE_A_NUMBER = re.compile(r"(HD|HDON|HOADON|HDDT|GTGT|SO|INV|INVOICE|TT|TOAN|VA)$")
_SAYS_INVOICE = re.compile(r"(HD|HDON|HOA ?DON|HDDT|GTGT|INV|INVOICE)\W*(SO|NO)?\W*$")
_BETWEEN_NUMBERS = re.compile(r"\W*(VA|AND)?\W*")
_DIGITS = re.compile(r"(?<![0-9])(?<![0-9][./])[0-9]+(?![0-9]|[./][0-9])")


def capitals(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.upper().replace("Đ", "D"))
    return "".join(letter if letter.isascii() else "" if unicodedata.combining(letter) else " " for letter in letters)


def squeezed(text: str) -> str:
    return re.sub("[^A-Z0-9]", "", capitals(text))


@dataclass
class Named:
    sure: list[InvoiceIssued] = field(default_factory=list)
    likely: list[InvoiceIssued] = field(default_factory=list)  # by a number that a stranger's invoice could have too
    unknown: list[str] = field(default_factory=list)  # numbers of ours that are not among the party's invoices

    @property
    def invoices(self) -> list[InvoiceIssued]:
        return list({invoice.number: invoice for invoice in (*self.sure, *self.likely)}.values())


class Numbers:
    """One party's invoices, by our numbers and by those of their e-invoices."""

    def __init__(
        self,
        party: str,
        invoices: Sequence[InvoiceIssued],
        einvoices: Iterable[EInvoiceNumbered],
        participants: Mapping[str, ParticipantRegistered],
    ) -> None:
        self._party = party
        self._participants = participants
        self._prefixes = {squeezed(name) for name in (*participants, *(each.seller for each in invoices))} - {""}
        self._lengths = sorted({len(prefix) for prefix in self._prefixes}, reverse=True)
        self._ours: dict[str, list[InvoiceIssued]] = defaultdict(list)
        for invoice in invoices:
            self._ours[squeezed(invoice.number)].append(invoice)
        by_number = {invoice.number: invoice for invoice in invoices}
        self._electronic: dict[str, list[tuple[EInvoiceNumbered, InvoiceIssued]]] = defaultdict(list)
        for row in einvoices:
            if row.invoice in by_number:
                self._electronic[squeezed(row.einvoice_number).lstrip("0")].append((row, by_number[row.invoice]))

    def named_in(self, description: str) -> Named:
        named = Named()
        text = capitals(description)
        places = [at for at, letter in enumerate(text) if letter.isalnum()]
        rest = list(text)
        for first, last in self._read_ours(text, named):
            rest[places[first] : places[last - 1] + 1] = "#" * (places[last - 1] + 1 - places[first])
        if self._electronic:
            self._read_electronic("".join(rest), named)
        return named

    def _read_ours(self, text: str, named: Named) -> Iterator[tuple[int, int]]:
        """Gives where each run of them lies, among the letters and digits."""
        words = re.findall("[A-Z]+|[0-9]+", text)
        letters = "".join(words)
        edges = {0, *accumulate(map(len, words))}
        end = 0
        for serial in re.finditer(rf"(?=[0-9]{{{_SERIAL}}})", letters):
            at = serial.start()
            prefixes = (letters[at - length : at] for length in self._lengths if at - length >= end)
            prefix = next((each for each in prefixes if each in self._prefixes), None)
            if prefix is None or not (serials := _serials(letters, at, edges)):
                continue
            start = at - len(prefix)
            stands_apart = start in edges or _BEFORE_A_NUMBER.search(letters[:start])
            for digits, _ in serials:
                found = self._ours.get(prefix + digits, [])
                (named.sure if stands_apart and len(found) == 1 else named.likely).extend(found)
                if stands_apart and not found and digits.startswith("0"):
                    named.unknown.append(f"{prefix}-{digits}")
            end = serials[-1][1]
            yield start, end

    def _read_electronic(self, text: str, named: Named) -> None:
        """Every seller numbers its e-invoices from 1, and HĐ also stands for a contract."""
        listed_until = None
        for start, end, digits in _numbers(text):
            in_a_list = listed_until is not None and _BETWEEN_NUMBERS.fullmatch(text[listed_until:start])
            is_announced = bool(in_a_list or _SAYS_INVOICE.search(text[:start]))
            found = self._electronic.get(digits.lstrip("0"), [])
            in_series = [each for each in found if _has(text, each[0].einvoice_series)]
            for row, invoice in in_series or found:
                is_whole = digits == row.einvoice_number
                if not (is_announced or (len(digits) >= _DISTINCTIVE and (is_whole or digits.startswith("0")))):
                    continue
                listed_until = end
                is_own = invoice.seller == self._party and (is_whole or digits.startswith("0"))
                is_sure = len(in_series or found) == 1 and (is_own or in_series or self._names_other(text, invoice))
                (named.sure if is_sure else named.likely).append(invoice)

    def _names_other(self, text: str, invoice: InvoiceIssued) -> bool:
        other = invoice.buyer if invoice.seller == self._party else invoice.seller
        registered = self._participants.get(other)
        if re.search(rf"\b{squeezed(other)}\b", text):
            return True
        return any(
            _has(text, name) for name in (other, *((registered.name, registered.tax_code) if registered else ()))
        )


def _has(text: str, name: str | None) -> bool:
    letters = squeezed(name or "")
    return len(letters) >= _DISTINCTIVE and letters in squeezed(text)


def _serials(letters: str, at: int, edges: set[int]) -> list[tuple[str, int]]:
    """Each with its end. The last must end where the digits do, or it is the start of some longer number."""
    serials = [(letters[at : at + _SERIAL], at + _SERIAL)]
    while following := _NEXT_SERIAL.match(letters, serials[-1][1]):
        if not following[1].startswith("00"):  # such as the date 050826
            break
        serials.append((following[1], following.end()))
    while serials and serials[-1][1] not in edges:
        serials.pop()
    return serials


def _numbers(text: str) -> Iterator[tuple[int, int, str]]:
    """Each run of digits that is no part of a date or an amount. One that begins with 0 may have been broken in two."""
    runs = list(_DIGITS.finditer(text))
    while runs:
        run = runs.pop(0)
        is_broken = runs and text[run.end() : runs[0].start()].isspace() and len(run[0] + runs[0][0]) in (7, 8)
        if is_broken and run[0].startswith("0"):
            rest = runs.pop(0)
            yield run.start(), rest.end(), run[0] + rest[0]
        else:
            yield run.start(), run.end(), run[0]
