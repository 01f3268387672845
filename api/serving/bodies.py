"""Reads a request's body: up to a limit, and with no number passing through a float."""

import json
from typing import Any

from starlette.requests import ClientDisconnect, Request
from starlette.types import Message as Packet

from api.serving.limits import JSON_FACTS_BYTES, MIB
from api.tasks.denials import Denied, TooLarge
from domain.messages import Message

_FORMS = ("multipart/form-data", "application/x-www-form-urlencoded")


class _ExactRequest(Request):
    async def json(self) -> Any:
        """A number with a fraction stays the text that was sent."""
        try:
            return json.loads(await self.body(), parse_float=str, parse_constant=str, object_pairs_hook=_once_each)
        except RecursionError:
            raise Denied(Message("request.nested", "The JSON is nested too deeply.")) from None


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise Denied(
            Message("request.twice", "A JSON object names the same member twice, so one of its values would be lost.")
        )
    return members


def is_form(request: Request) -> bool:
    return request.headers.get("content-type", "").lower().startswith(_FORMS)


async def received(request: Request, most_bytes: int) -> Request:
    """The same request, with its body read. A form's files go to disk, and anything else stays in memory."""
    request = _limited(request, most_bytes if is_form(request) else min(most_bytes, JSON_FACTS_BYTES))
    try:
        await (request.form() if is_form(request) else request.body())
    except (ClientDisconnect, ValueError):
        raise Denied(
            Message("request.cut_short", "The request's body was cut short, or is not the form that its header says.")
        ) from None
    return request


def _limited(request: Request, most_bytes: int) -> Request:
    """The same request, refused as soon as its body says that it is too long, or proves to be."""
    too_large = TooLarge(
        Message(
            "request.too_large", "The request is larger than {size:,} MiB. Send it in parts.", size=most_bytes // MIB
        )
    )
    declared, count = request.headers.get("content-length", ""), 0
    if declared.isdecimal() and (len(declared) > 18 or int(declared) > most_bytes):
        raise too_large

    async def receive() -> Packet:
        nonlocal count
        message = await request.receive()
        count += len(message.get("body", b""))
        if count > most_bytes:
            raise too_large
        return message

    return _ExactRequest(request.scope, receive)
