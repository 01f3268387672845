"""A month's story, and what in it deserves a look."""

from collections.abc import Iterator

from api.layouts.view import Block, Cell, Lines, Link, Table
from api.tasks.caller import Viewpoint
from api.tasks.common_arguments import InMonth
from api.tasks.roles import INSIDERS
from api.tasks.task import task
from domain.messages import Term, joined, label
from ledger.auditing.story import Story, story


@task(
    "story",
    label("The month's story"),
    label("Tell each issue of a month and what changed before the next, and list what deserves a look."),
    "audit",
    INSIDERS,
    route="GET /stories/{month}",
    page="/story",
)
def get_story(viewpoint: Viewpoint, month: InMonth) -> Story:
    context = viewpoint.context
    key = "story", month, context.head(viewpoint.position), context.today
    return viewpoint.remembered(key, lambda: story(context, month, viewpoint.position), heavy=True)


@get_story.shows
def show_story(found: Story) -> Iterator[Block]:
    if found.looks:
        looks: list[list[Cell]] = [
            [look.at_stake, joined(map(Term, look.grounds), "; "), str(look.position or ""), look.what]
            for look in found.looks
        ]
        columns = [label("At stake (đồng)"), label("Ground"), label("Position"), label("What")]
        yield Table(columns, looks, label("What deserves a look"))
    else:
        yield label("Nothing that was checked deserves a look.")
    if found.chapters:
        chapters: list[list[Cell]] = [
            [str(each.position), each.on, each.net, each.gainer, each.gain, each.recorder, each.reason, each.what]
            for each in found.chapters
        ]
        columns = [label("Position"), label("Date"), label("Net (đồng)"), label("Gains most"), label("Gain (đồng)")]
        yield Table([*columns, label("By"), label("Reason"), label("What")], chapters, label("What happened"))
    else:
        yield label("Nothing has been issued or corrected.")
    if found.unchecked:
        yield Lines(found.unchecked, label("What was not checked"))
    yield Link(label("Working papers"), "papers", {"span": found.month})
    yield Link(label("Audit sample"), "sample", {"span": found.month})
