"""`parsekit completion`."""

import click
from click.shell_completion import BashComplete, FishComplete, ZshComplete

from parsekit.cli import options

SHELLS = {shell.name: shell for shell in (BashComplete, ZshComplete, FishComplete)}
EXAMPLES = options.examples(
    "parsekit completion bash >> ~/.bashrc",
    "parsekit completion zsh >> ~/.zshrc",
    "parsekit completion fish > ~/.config/fish/completions/parsekit.fish",
)


@click.command(cls=options.Command, epilog=EXAMPLES)
@click.argument("shell", type=click.Choice(list(SHELLS)))
@click.pass_context
def command(context: click.Context, shell: str) -> None:
    """Print the script with which a shell completes commands, flags and files."""
    print(SHELLS[shell](context.find_root().command, {}, "parsekit", "_PARSEKIT_COMPLETE").source())
