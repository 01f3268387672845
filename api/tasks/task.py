"""A task is one thing that a person does. Its command, its route and its plain page all follow from its signature.

    @task("pay", label("Record a payment"), label("Record a payment on an invoice."), "money", OPERATOR, records=True)
    def pay(caller: Caller, number: InvoiceNumber, amount: Amount, date: StepDate = None) -> Paid:
        ...

    @pay.shows
    def show_payment(paid: Paid) -> Iterator[Block]:
        yield Message("payment.recorded", "Recorded payment {position}.", position=paid.position)

- Any module under `api/tasks/` may hold tasks, and needs no registering. Write the name, the title and the summary
  as plain literals, in that order: `index.py` reads them from the source, so that `--help` loads nothing.
- The first parameter is the `Caller`, or a `Viewpoint` if the task only reads: it then takes `--as-of`. Both have the
  `context` that use cases take, and say what the caller may see. The task applies that; no door does.
- Every other parameter is `Annotated[type, Argument(…)]`; `common_arguments.py` has the usual ones. The types are
  str, bool, int, Decimal, date, a Literal, SentFile, a list of one of these, and Output for a file that it writes.
- The result is any type that pydantic can write: `--json` and HTTP give it. `shows` turns it into blocks for people.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from inspect import Parameter, signature
from typing import TYPE_CHECKING, Any, Generic, ParamSpec, TypeVar

from api.layouts.view import Block
from api.tasks.arguments import Field
from api.tasks.index import LOCAL_TASKS, TASKS, Section
from api.tasks.roles import Roles
from domain.messages import Message, Wording

if TYPE_CHECKING:
    from api.tasks.caller import Caller

P = ParamSpec("P")
R = TypeVar("R")
S = TypeVar("S")


@dataclass
class Task(Generic[P, R]):
    function: Callable[P, R]
    name: str
    title: Message
    summary: Message
    section: Section
    roles: Roles
    records: bool
    creates: bool
    engines: bool
    only_local: bool
    streams: bool
    route: str
    status: int
    page: str
    _show: Callable[[R], Iterable[Block]] | None = None
    _send: Callable[[R], Any] | None = None
    _print: Callable[[R], Any] | None = None

    def __call__(self, *arguments: P.args, **named: P.kwargs) -> R:
        return self.function(*arguments, **named)

    def shows(self, show: Callable[[R], Iterable[Block]]) -> Callable[[R], Iterable[Block]]:
        self._show = show
        return show

    def sends(self, send: Callable[[R], S]) -> Callable[[R], S]:
        """For a result that holds more than programs are given. `send` needs a return annotation."""
        self._send = send
        return send

    def prints(self, shape: Callable[[R], S]) -> Callable[[R], S]:
        """For a `--json` that was released with another shape than the route's."""
        self._print = shape
        return shape

    @cached_property
    def _parameters(self) -> list[Parameter]:
        return list(signature(self.function).parameters.values())

    @cached_property
    def fields(self) -> list[Field]:
        return [Field.of(parameter) for parameter in self._parameters[1:]]

    @property
    def reads_as_of(self) -> bool:
        return bool(self._parameters[0].annotation.__name__ == "Viewpoint")

    @property
    def output(self) -> Field | None:
        return next((field for field in self.fields if field.is_output and not field.about.only_local), None)

    @property
    def sent_type(self) -> Any:
        return signature(self._send or self.function).return_annotation

    def run(
        self, caller: "Caller", given: Mapping[str, object], as_of: str | None = None, engine: int | None = None
    ) -> R:
        values = {field.name: field.value(given.get(field.name)) for field in self.fields}
        caller.check_limits(values.values())
        function: Callable[..., R] = self.function
        return function(caller.at(as_of, engine) if self.reads_as_of else caller, **values)

    def shown(self, result: R) -> list[Block]:
        return list(self._show(result)) if self._show else []

    def sent(self, result: R, wording: Wording) -> Any:
        return as_json(self._send(result) if self._send else result, self.sent_type, wording)

    def printed(self, result: R, wording: Wording) -> Any:
        if self._print is None:
            return self.sent(result, wording)
        return as_json(self._print(result), signature(self._print).return_annotation, wording)


def as_json(value: object, kind: Any, wording: Wording) -> Any:
    """Messages become words, and Decimals and dates become text, so that no number passes through a float."""
    from pydantic import TypeAdapter

    def plain(other: object) -> str:
        return wording(other) if isinstance(other, Message) else str(other)

    if kind not in _ADAPTERS:
        _ADAPTERS[kind] = TypeAdapter(kind)
    return _ADAPTERS[kind].dump_python(value, mode="json", by_alias=True, context={"wording": wording}, fallback=plain)


_ADAPTERS: dict[Any, Any] = {}


def task(
    name: str,
    title: Message,
    summary: Message,
    section: Section,
    roles: Roles,
    *,
    records: bool = False,
    creates: bool = False,
    engines: bool = False,
    only_local: bool = False,
    streams: bool = False,
    route: str = "",
    status: int = 200,
    page: str = "",
) -> Callable[[Callable[P, R]], Task[P, R]]:
    """`name` is the command, such as "dispute open".

    creates: the command makes the ledger if there is none.
    engines: its `Viewpoint` also takes `--engine`.
    only_local: it has a command, and no route or page.
    streams: such a command prints as it goes, so it has no spinner.
    route: such as "POST /invoices/{number:path}/payments". By default it is made from the name. With "by hand", a
        module of `api/http/routes/` serves it.
    page: the address of a page made by hand, which links then lead to in place of the plain one.
    """

    def declare(function: Callable[P, R]) -> Task[P, R]:
        made = Task(
            function,
            name,
            title,
            summary,
            section,
            roles,
            records,
            creates,
            engines,
            only_local,
            streams,
            route,
            status,
            page,
        )
        (LOCAL_TASKS if only_local else TASKS)[name] = made
        return made

    return declare


def group(name: str, summary: Message) -> Message:
    """Declares the first word of several commands, for `--help`."""
    return summary
