"""Word clusters as a model keeps and uses them (Koo, Carreras and Collins 2008)."""

import os
from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from parsekit.archive import Archive
from parsekit.arrays import Hashes
from parsekit.errors import ParsekitError, StrPath, UsageError
from parsekit.formats.paths import Member, read_paths
from parsekit.learn.classifier import hashed
from parsekit.learn.words import form_of

# The depths are part of the model format: stored weights depend on them.
COLUMNS = ["branch", "twig", "cluster"]
_DEPTHS = (5, 9, None)  # how many bits of a path each has


class Clusters:
    """A word that has no cluster as it is spelt takes that of its lower case."""

    def __init__(self, paths: Mapping[str, str]) -> None:
        self._paths = paths  # by form
        self._row = lru_cache(maxsize=1 << 15)(self._hashes)

    @classmethod
    def of(cls, members: Iterable[Member]) -> "Clusters":
        """Of words with the same form, such as 1984 and 2001, the commonest decides."""
        by_count = sorted(members, key=lambda member: member.tokens)
        return cls({form_of(member.word): member.path for member in by_count})

    def __len__(self) -> int:
        return len(self._paths)

    def __reduce__(self) -> tuple[Any, ...]:
        return Clusters, (self._paths,)

    def prefixes(self, form: str) -> list[str]:
        """Ever narrower clusters of a word; none if it has no cluster."""
        path = self._paths.get(form) or self._paths.get(form.lower())
        return [path[:depth] for depth in _DEPTHS] if path else []

    def _hashes(self, word: str) -> bytes:
        prefixes = self.prefixes(form_of(word)) or ["none"] * len(COLUMNS)
        return array("I", map(hashed, prefixes)).tobytes()

    def rows(self, words: Sequence[str]) -> Hashes:
        """A row of COLUMNS for each word."""
        return np.frombuffer(b"".join(map(self._row, words)), np.uint32).reshape(-1, len(COLUMNS))

    def facts(self) -> dict[str, Any]:
        members = defaultdict(list)
        for form, path in sorted(self._paths.items()):
            members[path].append(form)
        return {"clusters": members}

    def fingerprint(self) -> str:
        import hashlib  # not at the top, where every parse would wait for it

        return hashlib.sha256(ascii(sorted(self._paths.items())).encode()).hexdigest()[:16]

    def __str__(self) -> str:
        return f"{len(set(self._paths.values())):,} clusters of {len(self):,} words"


def as_clusters(source: Clusters | StrPath) -> Clusters:
    if isinstance(source, Clusters):
        return source
    if not isinstance(source, str | os.PathLike):
        raise UsageError("clusters must be a paths file, or what `parsekit.cluster` returns")
    if not (clusters := Clusters.of(read_paths(source))):
        raise ParsekitError("this file has no clusters", source)
    return clusters


def stored_clusters(archive: Archive) -> Clusters | None:
    members = archive.facts.get("clusters", {}).items()
    return Clusters({str(form): path for path, forms in members for form in forms}) or None


def facts_of(clusters: Clusters | None) -> dict[str, Any]:
    return clusters.facts() if clusters else {}
