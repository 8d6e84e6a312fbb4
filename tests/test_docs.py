"""The manual's examples run, its commands and flags exist, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import parsekit
from tests.commands import all_commands

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
FLAGS = {
    path: {"--help", *(flag for each in command.params for flag in each.opts + each.secondary_opts)}
    for path, command in all_commands()
}


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"(?sm)^```{language}\n(.*?)^```", text_of(page))


def pages_with(language):  # the IRTG tutorial has a test of its own
    return [page for page in PAGES if blocks(page, language) and page != "irtg.md"]


@pytest.fixture
def shell(tmp_path, monkeypatch):
    """Run a script in a folder that looks like a clone."""
    for name in ("configs", "examples"):
        (tmp_path / name).symlink_to(ROOT / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)

    def run(script):
        done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], capture_output=True)
        assert done.returncode == 0, f"{script}\n{done.stderr.decode()}"
        return done.stdout.decode()

    return run


def test_the_tutorial_runs_and_ends_with_a_good_parser(shell):
    for block in blocks("tutorial.md", "sh"):
        shell(block)
    assert parsekit.evaluate("test.mrg", "both.mrg").f1 > 75


@pytest.mark.parametrize("page", pages_with("console"))
def test_a_command_prints_what_the_page_shows(shell, page):
    for block in blocks(page, "console"):
        for line, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$).*\n)*)", block):
            assert shell(line).split() == shown.split(), line


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Those that the Python examples name."""
    folder, fixtures = tmp_path_factory.mktemp("files"), ROOT / "tests/fixtures/format-1"
    trees = list(parsekit.read_trees(ROOT / "examples/treebank/test.mrg"))[:30]
    for name in ("train.mrg", "dev.mrg", "test.mrg", "gold.mrg"):
        parsekit.write_trees(trees, folder / name)
    parsekit.write_trees(trees, folder / "test.tokens", "tokens")
    for name in ("train", "test"):
        shutil.copy(fixtures / "dependency/graph.conllu", folder / f"{name}.conllu")
        with open(folder / f"{name}.nbest", "w") as lists:
            command = "-m", "parsekit", "parse", "--nbest", "5", folder / "test.mrg"
            subprocess.run([sys.executable, *command], stdout=lists, check=True)
    (folder / "proper.prm").write_text("LABELED 1\n")
    return folder


@pytest.mark.filterwarnings("ignore::parsekit.ParsekitWarning")
@pytest.mark.parametrize("page", pages_with("python"))
def test_the_python_examples_run_and_print(shell, files, capsys, page):
    shutil.copytree(files, ".", dirs_exist_ok=True)
    names = {"parsekit": parsekit, "parser": parsekit.load("en")}
    names["trees"] = parsekit.read_trees("test.mrg")
    for block in blocks(page, "python"):
        exec(block, names)
        assert capsys.readouterr().out


def test_the_garden_path_has_the_figures_that_are_shown(shell):
    rows = [
        [line.split("\t") for line in shell(command).splitlines()[1:-1]]
        for command in blocks("surprisal.md", "sh")[0].splitlines()
    ]
    found = [float(row[column]) for table in rows for column in (4, 6) for row in table]
    shown = re.findall(r"\d+\.\d", text_of("surprisal.md").split("## ")[0])
    assert found == pytest.approx(list(map(float, shown)), abs=0.06)


@pytest.mark.parametrize("page", PAGES)
def test_commands_and_their_flags_exist(page):
    code = [*blocks(page, "(?:sh|console)"), *re.findall(r"`([^`\n]+)`", text_of(page))]
    code = [re.sub(r" # .*", "", piece) for piece in code if piece != "parsekit model"]
    for line in re.findall(r"(?<![\w/-])parsekit +([a-z][^|#\n;]*)", "\n".join(code)):
        words = line.split()
        path = tuple(words[:2]) if tuple(words[:2]) in FLAGS else tuple(words[:1])
        assert path in FLAGS, line
        assert set(re.findall(r"(?<!\S)--?[a-z][-a-z0-9]*", line)) <= FLAGS[path], line


def test_every_flag_is_in_the_manual():
    named = set(re.findall(r"--?[a-z][-a-z0-9]*", " ".join(map(text_of, PAGES))))
    options = [each for _, command in all_commands() for each in command.params]
    flags = [each.opts for each in options if each.opts[0].startswith("-")]
    assert [names for names in flags if named.isdisjoint(names)] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", text_of(page)):
        target = PAGES[page].parent / file if file else PAGES[page]
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            slugs = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
            assert anchor in slugs, f"{file}#{anchor}"
