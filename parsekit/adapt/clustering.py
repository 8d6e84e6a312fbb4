"""Hierarchical word clusters, under the class bigram model of Brown et al. (1992).

Words move between a fixed number of clusters by the exchange algorithm (Martin, Liermann and Ney
1998), which is far faster than merging them one by one. The clusters then merge as Brown's do.
"""

import logging
from dataclasses import dataclass
from typing import Any

import numpy as np

from parsekit.adapt._clusters import Exchange, Merger
from parsekit.arrays import Ints
from parsekit.errors import ParsekitError, StrPath
from parsekit.formats.files import Paths, check_output, path_list
from parsekit.formats.paths import Member, write_paths
from parsekit.learn.clusters import Clusters
from parsekit.learn.settings import check_settings

log = logging.getLogger("parsekit")

MAX_CLUSTERS = 4000  # merging takes the cube of their number
_PASSES = 20
_SETTLED = 0.003  # the share of the words that may still move in the last pass
_STEP = 200  # words between two looks at Ctrl-C


@dataclass(frozen=True)
class ClusterSettings:
    count: int = 1000
    min_count: int = 2
    keep_case: bool = False

    def __post_init__(self) -> None:
        check_settings(self, {"count": (2, MAX_CLUSTERS), "min_count": (1, 10**9)})


def cluster(
    text: Paths,
    output: StrPath | None = None,
    *,
    raw_input: str | None = None,
    encoding: str | None = None,
    **options: Any,
) -> Clusters:
    """Cluster the words of files or folders. The keywords are the flags of `parsekit cluster`."""
    from parsekit.adapt.bigrams import count_bigrams
    from parsekit.adapt.text import RawText

    settings, paths = ClusterSettings(**options), path_list(text)
    if output is not None:
        check_output(output, paths)
    sentences = RawText(paths, raw_input, encoding)
    words, counts, pairs = count_bigrams(sentences, settings.min_count, settings.keep_case)
    if len(words) < 2:
        message = f"this text has fewer than two words that occur {settings.min_count} times"
        raise ParsekitError(message, paths[0])
    size = min(settings.count, len(words))
    classes, table = exchange(pairs, size)
    bits = hierarchy(table, size)
    found = map(Member, (bits[own] for own in classes), words, counts.tolist())
    members = sorted(found, key=lambda member: member.path)
    if output is not None:
        write_paths(members, output)
    clusters = Clusters.of(members)
    log.info("%s", clusters)
    return clusters


def exchange(pairs: Any, size: int) -> tuple[Ints, Any]:
    """Each word's cluster, and the counts [cluster, next cluster]. The last two words stay apart.

    The commonest words begin with a cluster each, and the others join one in turn.
    """
    words, before = pairs.shape[0] - 2, pairs.T.tocsr()
    classes = np.full(words + 2, size + 2, np.int32)  # a waiting room
    classes[:size], classes[words:] = np.arange(size), (size, size + 1)
    rows = [
        (each.indptr.astype(np.int64), each.indices.astype(np.int32), each.data)
        for each in (pairs, before)
    ]
    search = Exchange(rows[0], rows[1], classes, size, size + 3)
    for number in range(_PASSES):
        first = 0 if number else size
        moves = sum(search.move(at, min(at + _STEP, words)) for at in range(first, words, _STEP))
        if number and moves <= _SETTLED * words:
            break
    return classes[:words], search.table[:-1, :-1].copy()


def hierarchy(table: Any, size: int) -> list[str]:
    """The path to each of the first `size` clusters."""
    merger, paths = Merger(table, size), [""] * size
    below = [[number] for number in range(size)]
    for _ in range(size - 1):
        kept, gone = merger.merge()
        for bit, branch in (("0", kept), ("1", gone)):
            for number in below[branch]:
                paths[number] = bit + paths[number]
        below[kept] += below[gone]
    return paths
