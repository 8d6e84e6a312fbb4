import re

import pytest
from click.testing import CliRunner

from parsekit.cli import COMMANDS, parsekit
from tests.commands import all_commands


def help_of(*command):
    result = CliRunner().invoke(parsekit, [*command, "--help"], catch_exceptions=False)
    assert result.exit_code == 0
    return result.output


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_is_listed_and_has_help(command):
    assert f"\n  {command} " in help_of()
    assert help_of(command).startswith(f"Usage: parsekit {command} ")


@pytest.mark.parametrize("path", dict(all_commands()), ids=" ".join)
def test_every_help_ends_with_an_example_of_its_command(path):
    _, examples = re.split(r"\n +Examples?:\n", help_of(*path))
    assert " ".join(["parsekit", *path]) in examples


def test_the_version_names_the_vector_path(cli, monkeypatch):
    monkeypatch.setenv("PARSEKIT_SIMD", "baseline")
    assert re.match(r"parsekit.* \d+\.\d+(?s:.*)vector path: baseline", cli("--version").stdout)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("sur", "plain,surprisal"), ("parse --car", "plain,--careful"), ("parse -m x", "file,x")],
)
def test_the_shell_is_offered_commands_flags_and_files(cli, monkeypatch, typed, offered):
    assert "_PARSEKIT_COMPLETE=bash_complete" in cli("completion", "bash").stdout
    monkeypatch.setenv("_PARSEKIT_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", f"parsekit {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert offered in cli().stdout.split()


@pytest.mark.parametrize(("command", "first"), [("train", "-o"), ("parse", "-m")])
def test_a_long_list_of_options_is_grouped_with_the_common_ones_first(command, first):
    groups = re.findall(r"^(\S.*):\n +(-[-\w]+)", help_of(command), re.M)
    assert groups[0] == ("Options", first)
    assert len(groups) >= 4
