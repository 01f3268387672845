"""The arguments that the tasks of a dispute share."""

from typing import Annotated

from api.tasks.arguments import Argument
from domain.messages import label

DisputeId = Annotated[str, Argument(label("Dispute"), label("Such as DSP-0001."), "ID", positional=True)]
TakenBy = Annotated[
    str,
    Argument(
        label("Taken by"),
        label("The party that takes the step. A participant need not name itself."),
        "ID",
        widget="party",
    ),
]
Note = Annotated[
    str, Argument(label("Note"), label("Words for the record."), "TEXT", flags=("--reason", "--note"), widget="long")
]
