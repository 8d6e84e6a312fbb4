import random

import numpy as np
import pytest

from parsekit.dependency._beam import Search
from parsekit.dependency._transitions import ACTION_NAMES, Derivation
from parsekit.dependency.atoms import compile_templates
from parsekit.dependency.corpus import Arcs
from parsekit.dependency.encoding import Encoder, vocabulary_of
from parsekit.dependency.oracle import transitions_for
from parsekit.dependency.tagging import Tagging
from parsekit.dependency.tagset import Tag, Tagset
from parsekit.dependency.templates import templates_for
from parsekit.learn.online import OnlineLearner
from tests.dependency.enumeration import is_tree, non_projective, random_heads

TEMPLATES = compile_templates(templates_for(["action", "arc action"], 0, False))
ACTIONS = len(ACTION_NAMES)


def tokens_of(length):
    words, zeros = list("abcdefghijkl"[:length]), np.zeros(length, np.int32)
    encoder = Encoder(Tagset([Tag("X", "_", "_")], [1]), vocabulary_of(words * 2), None)
    return encoder.encode(words, Tagging(zeros, zeros), None)


def slots(tokens, transitions, labels, mask):
    derivation = Derivation(tokens.length, np.array(transitions, np.int32))
    features, columns = derivation.features(tokens, TEMPLATES, labels, 0)
    return (features & mask) + columns


def derivations(length, taken=()):
    """All whole sequences of unlabelled transitions."""
    try:
        derivation = Derivation(length, np.array(taken, np.int32))
    except ValueError:
        return []
    if sum(action >= ACTION_NAMES.index("left") for action in taken) == length:
        return [(taken, derivation.arcs()[0].tolist())]
    return [found for action in range(ACTIONS) for found in derivations(length, (*taken, action))]


def test_the_oracle_rebuilds_any_tree_and_swaps_only_for_crossing_arcs():
    rng = random.Random(1)
    for length in [*range(1, 12)] * 40 + [60, 200]:
        heads, labels = random_heads(rng, length), [rng.randrange(5) for _ in range(length)]
        transitions = transitions_for(Arcs(np.array(heads), np.array(labels)))
        assert [found.tolist() for found in Derivation(length, transitions).arcs()] == [
            heads,
            labels,
        ]
        assert (ACTION_NAMES.index("swap") in transitions) == bool(non_projective(heads))


@pytest.mark.parametrize("length", [1, 2, 3])
def test_a_beam_that_holds_every_derivation_finds_the_best(length):
    tokens, every, rng = tokens_of(length), derivations(length), np.random.default_rng(1)
    assert len({tuple(heads) for _, heads in every}) == length ** (length - 1)  # all trees
    for _ in range(30):
        table = rng.normal(size=1024 + 2 + ACTIONS).astype(np.float32)
        _, best = max(every, key=lambda pair: table[slots(tokens, pair[0], 1, 1023)].sum())
        heads, _ = Search(tokens, TEMPLATES, table, np.ones((2, 1), np.uint8), 256).best()
        assert heads.tolist() == best


@pytest.mark.parametrize("width", [1, 4])
def test_any_weights_give_a_tree_with_allowed_labels(width):
    rng, allowed = np.random.default_rng(2), np.array([[1, 0, 0], [0, 1, 1]], np.uint8)
    for length in [*range(1, 13)] * 5:
        table = rng.normal(size=16 + 6 + ACTIONS).astype(np.float32)
        heads, labels = Search(tokens_of(length), TEMPLATES, table, allowed, width).best()
        assert is_tree(heads.tolist())
        assert ((heads == 0) == (labels == 0)).all()


def test_updates_at_mistakes_teach_a_tree_with_crossing_arcs():
    gold = Arcs(np.array([3, 4, 0, 3, 1, 2], np.int32), np.array([1, 2, 0, 1, 2, 1], np.int32))
    tokens, transitions, learner = tokens_of(6), transitions_for(gold), OnlineLearner(16, 10)
    search = Search(tokens, TEMPLATES, learner.table, np.ones((2, 3), np.uint8), 4)
    for _ in range(100):
        for steps, wrong, loss in (found := search.mistakes(transitions, *gold)):
            both = (slots(tokens, each, 3, learner.mask) for each in (transitions[:steps], wrong))
            learner.update(*both, loss)
    assert not found
    assert np.array_equal(search.best(), gold)
