"""Telling the demo at the command line."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from api.cli.shell import quoted
from api.cli.terminal import draw, language, say
from api.demo.folder import DemoFolder
from api.demo.story import BUYER, MONTH, PLANT, SELLER, Scene, play_demo
from api.layouts.view import Table
from api.tasks.arguments import Argument
from api.tasks.caller import Caller
from api.tasks.roles import OPERATOR
from api.tasks.task import task
from domain.access import Holder
from domain.messages import label
from ledger import Ledger

WIDTH = 100
_FOLDER = Argument(label("Folder"), label("The demo's own folder. vwem-demo by default."), "DIR", flags=("--dir",))


@task(
    "demo",
    label("The demo"),
    label("Build a made-up market in a ledger of its own, and walk through its month. It starts afresh each time."),
    "facts",
    OPERATOR,
    only_local=True,
    streams=True,
)
def demo(
    _: Caller,
    place: Annotated[str, _FOLDER] = "vwem-demo",
    serve: Annotated[bool, Argument(label("Serve"), label("Then open the web console on it."))] = False,
    port: Annotated[int, Argument(label("Port"), label("8000 by default. 0 takes any free port."), "N")] = 8000,
) -> None:
    folder = Path(place)
    location = DemoFolder(folder).ledger
    own_ledger = label("The demo keeps to its own ledger: read each command below as ending in --ledger {path}")
    say(own_ledger.filled(path=quoted(str(location))))
    say()
    for number, scene in enumerate(play_demo(folder), 1):
        _tell(number, scene)
    say(label("Things to try:"))
    say()
    for command in things_to_try(folder):
        say(f"  {_line([*command, '--ledger', location])}")
    if serve:
        _serve(location, port)
    else:
        say(f"  {_line(['demo', '--serve', '--dir', folder])}")


def things_to_try(folder: Path) -> list[list[object]]:
    return [
        ["explain", PLANT, MONTH.last, 20, "qc"],
        ["dispute", "show", "DSP-0001"],
        ["balance", f"{SELLER}-000001"],
        ["calendar", "--for", SELLER],
        ["settle", MONTH, "--out", folder / "results"],
    ]


def _line(words: Sequence[object]) -> str:
    return " ".join(["vwem", *(quoted(str(word)) for word in words)])


def _tell(number: int, scene: Scene) -> None:
    say(
        f"{number}. {language()(scene.title)}\n{textwrap.fill(language()(scene.text), WIDTH, break_on_hyphens=False)}\n"
    )
    say("".join(f"  $ {_line(command)}\n" for command in scene.commands))
    if scene.rows:
        draw([Table(scene.headers, scene.rows)])
        say()
    if scene.outcome:
        say(f"{textwrap.fill(language()(scene.outcome), WIDTH, break_on_hyphens=False)}\n")


def _serve(location: Path, port: int) -> None:
    from api.cli.local.serve import run_server
    from api.server.running import Settings

    holders = [Holder("operator"), Holder("auditor"), Holder("participant", SELLER), Holder("participant", BUYER)]
    say()
    with Ledger(location, create=False) as ledger:
        run_server(ledger, Settings(port=port), holders)
