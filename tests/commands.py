"""The tree of commands."""

import click

from parsekit.cli import parsekit


def all_commands(command=parsekit, path=()):
    yield path, command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from all_commands(command.get_command(context, name), (*path, name))
