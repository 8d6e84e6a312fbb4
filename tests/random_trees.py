"""Seeded random trees, continuous and discontinuous, for property tests."""

import random
from itertools import pairwise

from parsekit.trees import EMPTY, ROOT, Tree

PHRASES = ("S", "NP", "VP", "PP", "ADJP")
TAGS = ("DT", "NN", "VB", "IN", "JJ")
WORDS = ("the", "cat", "saw", "a", "dog", "on", "red", "mats")
FUNCTIONS = ("SBJ", "OBJ", "TMP", "LOC")


def random_tree(
    rng,
    length=None,
    *,
    discontinuous=False,
    functions=False,
    traces=False,
    phrases=PHRASES,
    tags=TAGS,
    words=WORDS,
    max_children=5,
    unary=0.2,
):
    """A tree under ROOT over `length` tokens (default: 1 to 12), drawn with a `random.Random`.

    `unary` is the chance that a phrase has one child, so chains of any length occur.
    """

    def some_functions():
        return tuple(rng.sample(FUNCTIONS, rng.choice((0, 0, 1, 2)))) if functions else ()

    def token(position):
        if traces and rng.random() < 0.2:
            return Tree(EMPTY, word="*T*", position=position)
        return Tree(rng.choice(tags), word=rng.choice(words), position=position)

    root = Tree(ROOT)
    stack = [(root, list(range(length or rng.randint(1, 12))))]
    while stack:
        parent, positions = stack.pop()
        one_child = len(positions) == 1 or rng.random() < (0.8 if parent is root else unary)
        count = 1 if one_child else rng.randint(2, min(max_children, len(positions)))
        for part in _partition(rng, positions, count, discontinuous and rng.random() < 0.5):
            if len(part) == 1 and rng.random() >= unary:
                parent.children.append(token(part[0]))
                continue
            phrase = Tree(rng.choice(phrases), functions=some_functions())
            if traces and rng.random() < 0.2:
                phrase.coindex = str(rng.randint(1, 3))
            parent.children.append(phrase)
            stack.append((phrase, part))
    return root


def _partition(rng, positions, count, shuffle):
    if shuffle:
        positions = rng.sample(positions, len(positions))
    cuts = [0, *sorted(rng.sample(range(1, len(positions)), count - 1)), len(positions)]
    return sorted(sorted(positions[start:end]) for start, end in pairwise(cuts))


def random_trees(count, seed=0, **options):
    """`count` trees, the same for the same seed. The options are those of `random_tree`."""
    rng = random.Random(seed)
    return [random_tree(rng, **options) for _ in range(count)]


def deep_tree(depth):
    """A right-branching tree of `depth` phrases under ROOT, with a token in each."""
    below = []
    for position in reversed(range(depth)):
        below = [Tree("S", [Tree("NN", word="w", position=position), *below])]
    return Tree(ROOT, below)


def rival_trees(rng, count, length=None, **options):
    """Trees over the same words, with so few labels that they have much in common."""
    options = {"phrases": PHRASES[:2], "tags": TAGS[:2], "words": ("w",), **options}
    length = length or rng.randint(1, 6)
    return [random_tree(rng, length, **options) for _ in range(count)]
