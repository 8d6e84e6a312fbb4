"""Find the file that a value names."""

import os

from parsekit.experiment.flags import Flag
from parsekit.experiment.steps import File
from parsekit.formats.document import Node, Problems, suggestion

DATA = "data."


class Files:
    """The entries of `data`, paths, and bundled models."""

    def __init__(self, data: Node | None, steps: list[str], problems: Problems) -> None:
        self._entries = data.entries() if data else {}
        self._root = self._entries.pop("root", None)
        self._names = [*steps, *(DATA + name for name in self._entries)]
        self._problems = problems
        self.absent: set[str] = set()  # paths at which a new file would change the plan

    def find(self, node: Node, flag: Flag) -> list[File | str]:
        """Files, or the text itself if the flag may take a word and there is no such file."""
        from parsekit.models import BUNDLED, BUNDLED_FOLDER

        text = str(node.value)
        if text.startswith(DATA) and (entry := self._entries.get(text.removeprefix(DATA))):
            return [self._data(item) for item in entry.items()]
        if os.path.exists(node.file()):
            return [File(node.file())]
        self.absent.add(node.file())
        if flag.takes_model and text in BUNDLED:
            return [File(str(BUNDLED_FOLDER / f"{text}.model"))]
        if flag.needs_file or text.startswith(DATA) or os.sep in text:
            what = "step, data or file" if self._names else "file"
            advice = suggestion(text, self._names)
            self._problems.add(node.place, f"there is no {what} called {text!r}{advice}")
        return [text]

    def _data(self, item: Node) -> File:
        """The root is for the file's paths. One from the command line is as the shell has it."""
        root = self._root if item.place.line else None
        path = item.file(root.file() if root else None)
        if os.path.exists(path):
            return File(path)
        if root and not os.path.isdir(root.file()):
            message = f"there is no folder {root.file()}; name yours with --set data.root=FOLDER"
            self._problems.add(root.place, message)
        else:
            self._problems.add(item.place, f"there is no file {path}")
        return File(path)
