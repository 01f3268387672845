"""Typer's own words, which it has in English alone."""

from typing import Any

from typer.core import TyperCommand, TyperGroup

from api.cli.terminal import language
from domain.messages import Message, label


class _Worded:
    def format_usage(self: Any, context: Any, formatter: Any) -> None:
        pieces = " ".join(self.collect_usage_pieces(context))
        formatter.write_usage(context.command_path, pieces, prefix=language()(label("Usage:")) + " ")

    def format_help(self: Any, context: Any, formatter: Any) -> None:
        from typer import rich_utils

        words = language()
        rich_utils.ARGUMENTS_PANEL_TITLE = words(label("Arguments"))
        rich_utils.OPTIONS_PANEL_TITLE = words(label("Options"))
        rich_utils.COMMANDS_PANEL_TITLE = words(label("Commands"))
        rich_utils.REQUIRED_LONG_STRING = words(label("[required]"))
        if help_option := self.get_help_option(context):
            help_option.help = words(label("Show this message and exit."))
        rich_utils.rich_format_help(obj=self, ctx=context, markup_mode="rich")


class Command(_Worded, TyperCommand):
    pass


class Group(_Worded, TyperGroup):
    pass


def misuse(error: Any) -> Message:
    """Typer's classes of usage error are private, so each is known by what it holds."""
    command = error.ctx.command_path if error.ctx else "vwem"
    if parameter := getattr(error, "param", None):
        name = parameter.opts[0] if parameter.opts[0].startswith("-") else parameter.metavar or parameter.name
        cause = Message("usage.value", "{name} is missing, or its value cannot be used.", name=name)
    elif option := getattr(error, "option_name", None):
        cause = Message("usage.option", "There is no option {name}, or it is given wrongly.", name=option)
    else:
        cause = Message("usage.other", "The command is unknown, or has too many or too few arguments.")
    return Message("usage.wrong", "{cause} See `{command} --help`.", cause=cause, command=command)
