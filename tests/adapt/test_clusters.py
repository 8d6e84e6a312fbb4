import gzip
import math
import random
from collections import Counter
from itertools import combinations, pairwise
from os.path import commonprefix

import numpy as np
import pytest

import parsekit
from parsekit.adapt import bigrams, clustering
from parsekit.adapt._clusters import Merger
from parsekit.formats.paths import read_paths
from tests.cli.conftest import WORDS, toy_trees


def random_text(seed):
    rng = random.Random(seed)
    return [rng.choices("abcdefghijkl", range(12, 0, -1), k=rng.randint(1, 7)) for _ in range(60)]


def likelihood(pairs, classes):
    """The mutual information of neighbouring clusters, times the number of pairs."""
    joint, first, second = Counter(), Counter(), Counter()
    for (one, other), count in np.ndenumerate(pairs):
        joint[classes[one], classes[other]] += count
        first[classes[one]] += count
        second[classes[other]] += count
    return sum(
        count * math.log(count * pairs.sum() / first[one] / second[other])
        for (one, other), count in joint.items()
        if count
    )


@pytest.mark.parametrize("seed", range(8))
def test_no_single_move_improves_the_exchanged_clusters(seed):
    pairs, size = bigrams.count_bigrams(random_text(seed), 1, False).pairs, 4
    classes = [*clustering.exchange(pairs, size)[0], size, size + 1]
    assert set(classes) == set(range(size + 2))
    best = likelihood(pairs.toarray(), classes)
    for word in range(len(classes) - 2):
        for other in range(size):
            moved = [*classes[:word], other, *classes[word + 1 :]]
            assert likelihood(pairs.toarray(), moved) <= best + 1e-6


@pytest.mark.parametrize("seed", range(8))
def test_each_merge_is_the_best_of_all(seed):
    table = bigrams.count_bigrams(random_text(seed), 1, False).pairs.toarray()
    size, classes = len(table) - 2, list(range(len(table)))
    merger = Merger(table, size)

    def merged(kept, gone):
        return [kept if each == gone else each for each in classes]

    for _ in range(size - 1):
        choices = combinations(sorted(set(classes[:size])), 2)
        best = max(likelihood(table, merged(*choice)) for choice in choices)
        classes = merged(*merger.merge())
        assert likelihood(table, classes) == pytest.approx(best)


def test_counting_in_chunks_counts_every_pair(monkeypatch):
    monkeypatch.setattr(bigrams, "_CHUNK", 10)
    text = random_text(0)
    words, _, pairs = bigrams.count_bigrams(text, 1, False)
    names = [*words, "rare", ""]
    found = {(names[a], names[b]): n for (a, b), n in np.ndenumerate(pairs.toarray()) if n}
    assert found == Counter(pair for sentence in text for pair in pairwise(["", *sentence, ""]))


def test_the_command_finds_the_tags_of_a_toy_language(cli, tmp_path):
    text, output = tmp_path / "toy.mrg.gz", tmp_path / "toy.paths"
    text.write_bytes(gzip.compress(toy_trees(900, seed=1).encode()))
    cli("cluster", text, "-o", output, "--count", 100)
    paths = {member.word: member.path for member in read_paths(output)}
    for tag in ("DT", "NN", "VBD"):
        branch = commonprefix([paths[word] for word in WORDS[tag]])  # noqa: RUF071 (of bits)
        assert {word for word in paths if paths[word].startswith(branch)} == set(WORDS[tag])


def test_another_programs_file_may_have_spaces_and_no_counts(tmp_path):
    path = tmp_path / "paths"
    path.write_text("01 dog\n\n1\tNew York\t7\n")
    assert list(read_paths(path)) == [("01", "dog", 1), ("1", "New York", 7)]
    path.write_text("01\tdog\t3\ncat\t01\t3\n")
    with pytest.raises(parsekit.ParsekitError, match="paths:2: expected a path"):
        list(read_paths(path))
