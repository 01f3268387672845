"""What the pages that take dropped files share."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import Depends, Request, UploadFile

from api.serving.uploads import sent_files
from api.tasks.files import SentFile
from domain.errors import Refusal
from domain.messages import label


def chosen_files(uploads: Sequence[UploadFile]) -> list[SentFile]:
    if not (sent := sent_files(list(uploads), many=True)):
        raise Refusal(label("Choose at least one file."))
    assert isinstance(sent, list)
    return sent


async def _typed(request: Request) -> dict[str, str]:
    sent = await request.form()
    return {name: value for name, value in sent.items() if isinstance(value, str) and name != "csrf"}


Typed = Annotated[dict[str, str], Depends(_typed)]
"""A form whose fields depend on the files."""
