"""An experiment's folder with a tiny treebank, run in this process to save the start-up."""

import json
from pathlib import Path
from textwrap import dedent

import pytest

from parsekit.experiment.running import Request, run_experiment

REPOSITORY = Path(__file__).resolve().parents[2]
DATA = "data: {train: train.mrg, test: test.mrg}\n"


class Lab:
    def __init__(self, folder):
        self.folder, self.path, self.output = folder, folder / "lab.yaml", folder / "out"
        for name, count in (("train.mrg", 30), ("test.mrg", 8)):
            lines = (REPOSITORY / "examples/treebank" / name).read_text().splitlines(keepends=True)
            (folder / name).write_text("".join(lines[:count]))

    def write(self, steps):
        """The first step is on line 3."""
        lines = dedent(steps).strip("\n").splitlines()
        self.path.write_text(DATA + "steps:\n" + "".join(f"  {line}\n" for line in lines))
        return self

    def run(self, *overrides, **options):
        options = {"output": str(self.output), "jobs": 2} | options
        return run_experiment(
            Request(str(self.path), "parsekit.cli:parsekit", overrides, **options)
        )

    def plan(self, *overrides):
        """Each step's command, by its status and name."""
        lines = self.run(*overrides, dry_run=True).text.replace(f"{self.folder}/", "").splitlines()
        return {
            name: command.strip() for name, command in zip(lines[::2], lines[1::2], strict=False)
        }

    def to_run(self, *overrides):
        return [line.split()[-1] for line in self.plan(*overrides) if line.startswith("to run")]

    def results(self, output=None):
        return json.loads(((output or self.output) / "results.json").read_text())

    def digests(self, output=None):
        return {name: step["digest"] for name, step in self.results(output)["steps"].items()}

    def read(self, step, file):
        return (self.output / "steps" / step / file).read_text()


@pytest.fixture
def lab(tmp_path, monkeypatch):
    """Without the page, which has tests of its own."""
    monkeypatch.setattr("parsekit.experiment.experiment.can_report", lambda: False)
    return Lab(tmp_path)


@pytest.fixture(scope="module")
def shared_lab(tmp_path_factory):
    return Lab(tmp_path_factory.mktemp("lab"))


@pytest.fixture(scope="session")
def repository():
    return REPOSITORY
