"""Random grammars, and the probabilities of their strings by brute force."""

import random
from collections import Counter
from functools import cache
from itertools import product

import numpy as np
from scipy import sparse

from parsekit.forest.labels import Labels
from parsekit.forest.symbols import Symbol
from parsekit.generative.language import Language
from parsekit.generative.rules import Rules
from parsekit.generative.vocabulary import Vocabulary

WORDS = ("a", "b")
CUT = "…"


def random_pcfg(seed):
    """Rules (parent, children, function, probability) with left recursion, cycles and empty rules.

    A lower-case child is a word. Most of the weight is on rules that end, so sums converge fast.
    """
    rng, names = random.Random(seed), "SAB"
    rules = []
    for parent in names:
        sides = [rng.choices(WORDS, k=rng.randint(seed % 2, 3)) for _ in range(2)]
        sides += [rng.choices([*names, *names, *WORDS], k=size) for size in (1, 2, 3)]
        weights = np.array(
            [rng.uniform(1, 2), rng.uniform(1, 2), *(rng.random() / 2 for _ in "123")]
        )
        for side, weight in zip(sides, weights / weights.sum(), strict=True):
            rules.append((parent, side, "".join(map(str, range(len(side)))), weight))
    return rules


def text_of(rules):
    return "".join(
        f"{parent} -> {' '.join(repr(c) if c.islower() else c for c in side)} [{float(weight)!r}]\n"
        for parent, side, _, weight in rules
    )


_GAPPED = {  # S has one block, D two and T three; each symbol's first rule leads to an end
    "S": ["a 0", "b 0", "S 0", "S S 01", "D S 010", "D D 0101", "T D 01010", "D a 010"],
    "D": ["a b 0,1", "D 0,0", "D S 01,0", "D S 0,10", "S D 01,1", "D D 01,10", "T b 010,0"],
    "T": ["D a 0,1,0", "D b 0,0,1", "D D 0,1,01"],
}


def random_lcfrs(seed):
    rng, rules = random.Random(seed), []
    for parent, lines in _GAPPED.items():
        chosen = [lines[0], *rng.sample(lines[1:], len(lines) - 2)]
        weights = np.array([len(lines) / 1.5, *(rng.random() for _ in chosen[1:])])
        for line, weight in zip(chosen, weights / weights.sum(), strict=True):
            *side, function = line.split()
            rules.append((parent, side, function, weight))
    return rules


def lcfrs_language(rules):
    names = "SDTab"
    table = [[names.index(name) for name in (parent, *side)] + [-1] for parent, side, _, _ in rules]
    parents, left, right = np.array([row[:3] for row in table], np.int32).T
    weights = sparse.csc_array(([rule[3] for rule in rules], (parents, range(len(rules)))))
    yields = np.array([rule[2] for rule in rules])
    member = Rules(np.arange(6, dtype=np.int32), 0, parents, left, right, weights, yields)
    vocabulary = Vocabulary([*WORDS], sparse.csr_array(np.eye(2)), np.zeros(0, int), np.zeros(0))
    fan_outs = [1, 2, 3, 1, 1]
    symbols = [
        Symbol(name.islower(), name, fan_out=f) for name, f in zip(names, fan_outs, strict=True)
    ]
    return Language([member], vocabulary, Labels(symbols), written=True)


def strings(rules, length):
    """The probability of each string, summed over trees of ever more height until nothing changes.

    A yield keeps its first `length` words, and `CUT` stands for the rest of each block.
    """

    @cache
    def clipped(blocks):
        kept, room = [], length
        for block in blocks:
            kept.append(block if len(block) <= room else block[:room] + CUT)
            room = max(0, room - len(block))
        return tuple(kept)

    yields = {parent: Counter() for parent, _, _, _ in rules}
    yields |= {word: {(word,): 1.0} for word in WORDS}
    for _ in range(200):
        before = sum(sum(own.values()) for own in yields.values())
        for name in [name for name in yields if name.isupper()]:
            found = Counter()
            for _, side, function, weight in (rule for rule in rules if rule[0] == name):
                for blocks, probability in _joined([yields[c] for c in side], function, clipped):
                    found[blocks] += weight * probability
            yields[name] = found
        if sum(sum(own.values()) for own in yields.values()) - before < 1e-7:
            return Counter({blocks[0]: probability for blocks, probability in yields["S"].items()})
    raise AssertionError("the sums do not converge")


def _joined(children, function, clipped):
    if len(children) > 2:  # context-free, so two at a time
        pairs = Counter()
        for blocks, probability in _joined(children[:2], "01", clipped):
            pairs[blocks] += probability
        yield from _joined([pairs, *children[2:]], function[:-1], clipped)
        return
    for chosen in product(*(child.items() for child in children)):
        unused, probability = [iter(blocks) for blocks, _ in chosen], 1.0
        for _, factor in chosen:
            probability *= factor
        blocks = ["".join([next(unused[int(c)]) for c in block]) for block in function.split(",")]
        yield clipped(tuple(blocks)), probability


def prefix_probability(table, prefix):
    return sum(probability for string, probability in table.items() if string.startswith(prefix))
