"""Blank input tables."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from api.layouts.view import Block
from api.tasks.caller import Caller
from api.tasks.common_arguments import writes_folder
from api.tasks.files import Output
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from api.writers.templates import WORKBOOK, write_templates
from domain.messages import Action, label


@task(
    "template",
    label("Blank input tables"),
    label("Write blank input tables, each with an example row: CSV files, and one workbook with notes."),
    "facts",
    EVERY_ROLE,
)
def template(_: Caller, folder: Annotated[Output, replace(writes_folder(), positional=True)]) -> list[str]:
    with folder.as_folder() as path:
        return [written.name for written in write_templates(path)]


@template.shows
def show_templates(names: list[str]) -> Iterator[Block]:
    yield label(
        "There are {count} tables, as CSV files and as the sheets of {workbook}.",
        count=len(names) - 1,
        workbook=WORKBOOK,
    )
    yield label(
        "Fill in the ones you need and delete the example rows. Then import them with {action}.",
        action=Action("import"),
    )
