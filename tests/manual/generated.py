"""The parts of the manual that are made from the code. `python -m tests.manual.generated` writes them afresh.

Such a part stands between `<!-- generated: NAME -->` and `<!-- end -->`.
"""

import re
from pathlib import Path

from api.http.task_routes import BY_HAND, route_of
from api.layouts.inputs import input_tables
from api.server.application import all_routes
from api.tasks import index
from domain.engines import VERSIONS
from ledger.bundles.contents import MOST_BYTES
from tests.manual import limits

DOCS = Path(__file__).parents[2] / "docs"
PART = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
API = "/api/v1"


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def versions():
    rows, earlier = [], 0
    for version in VERSIONS.values():
        for correction in version.corrections[earlier:]:
            years = ", ".join(name[-4:] for name in correction.rulebooks)
            rows.append([version.number, f"`{correction.name}`", correction.sentence, correction.article, years])
        earlier = len(version.corrections)
    return table(["Version", "Correction", "The rule as it now stands", "Law", "Rulebooks"], rows)


def initials(roles):
    return "".join(role[0] for role in roles).upper() or "anyone"


def route(method, path):
    return f"`{method} {path.removeprefix(API).replace(':path', '')}`"


def command(task):
    if task.only_local:
        return [f"`{task.name}`", "none", ""]
    return [f"`{task.name}`", "below" if task.route == BY_HAND else route(*route_of(task)), initials(task.roles)]


def commands():
    """A command that has a served task of the same name is listed as that task."""
    packages = ("api.cli.local", "api.tasks")
    tasks = {name: index.load(name, package) for package in packages for name in index.listed(package)}
    rows = []
    for section, heading in index.SECTIONS.items():
        rows.append([f"**{heading}**", "", ""])
        rows += [command(tasks[name]) for name in sorted(tasks) if tasks[name].section == section]
    return table(["Command", "Route", "Roles"], rows)


def routes():
    """Those that no task makes."""
    of_tasks = {route(*route_of(task)) for task in index.served_tasks() if task.route != BY_HAND}
    served = (each for group in all_routes() for each in group.router.routes if each.path.startswith(API))
    rows = [[route(*each.methods, each.path), initials(each.endpoint.rule.roles), each.description] for each in served]
    return table(["Route", "Roles", "What"], [row for row in rows if row[0] not in of_tasks])


def column(described):
    mark = "**" * described.key + "*" * (described.may_be_empty or not described.required)
    choices = ", ".join(f"`{choice}`" for choice in described.choices)
    return f"{mark}{described.name}{mark}" + (f" ({choices})" if choices else "")


def tables():
    rows = [[f"`{name}`", each.note, ", ".join(map(column, each.columns))] for name, each in input_tables().items()]
    return table(["Table", "Holds", "Columns"], rows)


def general_limits():
    in_bundle = [(f"a bundle's `{name}`, unpacked", limits.size(most)) for name, most in MOST_BYTES.items()]
    return table(["What", "At most"], [*limits.rows(limits.LIMITS), *in_bundle])


def server_limits():
    return table(["What", "At most"], limits.rows(limits.SERVER_LIMITS))


PARTS = {part.__name__: part for part in (versions, commands, routes, tables, general_limits, server_limits)}


def afresh(text):
    return PART.sub(lambda found: found[1] + PARTS[found[2]]() + found[3], text)


if __name__ == "__main__":
    for page in DOCS.rglob("*.md"):
        page.write_text(afresh(page.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
