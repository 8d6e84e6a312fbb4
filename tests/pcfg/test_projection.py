import math
import random
from collections import Counter
from functools import cache
from itertools import product

import numpy as np
import pytest

import parsekit
from parsekit import ParsekitError, ParsekitWarning
from parsekit.combine import Combination
from parsekit.formats import parse_brackets
from parsekit.latent._projection import sum_posteriors
from parsekit.latent.grammar import Beam
from parsekit.latent.projection import project_tree
from parsekit.trees import Sentence, Tree
from tests.random_trees import random_tree

KINDS = {
    "pcfg": {"functions": True, "morphology": 1, "head_tags": True},
    "head-driven": {"vertical": 2},
    "relational": {"head_tags": True},
}
VERBS = ("saw", "took", "fed")
STEMS = ("dog", "cat", "hen", "ox")


def clauses(count, seed):
    """Any order of subject, verb and object, which their endings tell apart."""
    rng, trees = random.Random(seed), []
    for _ in range(count):
        parts = [
            f"(NP-SBJ (N-N {rng.choice(STEMS)}ur))",
            f"(VBDI {rng.choice(VERBS)})",
            f"(NP-OB1 {'(ADJ-A big) ' * rng.randrange(2)}(N-A {rng.choice(STEMS)}an))",
            *["(ADVP-TMP (ADV now))"] * rng.randrange(2),
        ]
        trees.append(parse_brackets(f"(IP-MAT {' '.join(rng.sample(parts, len(parts)))} (. .))"))
    return trees


@cache
def model_of(kind, **options):
    return parsekit.train(clauses(400, 1), type=kind, profile="icepahc", **KINDS[kind], **options)


def derivations(skeleton, tag_scores):
    """Every derivation of the sentence, with its weight."""
    by_parent = [[] for _ in skeleton.symbols]
    for (parent, *children), weight in zip(skeleton.rules, skeleton.probabilities(), strict=True):
        by_parent[parent].append((*children, float(weight)))

    @cache
    def grow(number, start, end):
        symbol, found = skeleton.symbols[number], []
        node = Tree(symbol.label, functions=symbol.functions, mark=symbol.mark)
        if symbol.is_tag:
            node.word, node.position = "w", start
            score = float(tag_scores[start, number - skeleton.phrases])
            return [(score, node)] if end == start + 1 and score else []
        for left, right, weight in by_parent[number]:
            cuts = [[(left, start, at), (right, at, end)] for at in range(start + 1, end)]
            for cut in cuts if right >= 0 else [[(left, start, end)]]:
                for below in product(*(grow(*each) for each in cut)):
                    scores, children = zip(*below, strict=True)
                    found.append((weight * math.prod(scores), node.with_children(children)))
        return found

    return grow(skeleton.root, 0, len(tag_scores))


def anchored(node):
    positions = [leaf.position for leaf in node.leaves()]
    return node.label, node.functions, node.mark.role, positions[0], positions[-1] + 1


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_expanding_an_unpruned_forest_equals_enumeration(kind, seed):
    rng = random.Random(seed)
    shape = {"phrases": ("IP", "NP"), "tags": ("N", "VB"), "unary": 0, "functions": True}
    trees = [random_tree(rng, rng.randint(2, 5), **shape) for _ in range(25)]
    model = parsekit.train(trees, type=kind, profile="icepahc", **KINDS[kind])
    grammar, words = model.grammar, max((tree.words() for tree in trees), key=len)[:4]
    (coarse,) = model.first_pass.forests(words, None, Beam(0, 0, 0, 0), [])
    known = {
        tuple(grammar.outer.symbols[n] for n in rule if n >= 0) for rule in grammar.outer.rules
    }
    known = {tuple((s.label, s.functions, s.mark.role) for s in rule) for rule in known}
    total, expected = 0, Counter()
    for weight, derivation in derivations(
        grammar.skeleton, grammar.lexicon.score(words, None, 0)[0]
    ):
        nodes = project_tree(derivation).preorder()
        rules = {tuple(anchored(n)[:3] for n in (p, *p.children)) for p in nodes if p.children}
        if rules <= known:
            total += weight
            for node in nodes:
                expected[anchored(node)] += weight
    fine = grammar.projection.expand(coarse)
    assert fine.inside_outside() == pytest.approx(math.log(total), abs=1e-4)
    sum_posteriors(fine, coarse)
    found = Counter()
    for node in range(coarse.node_count):
        number, start, end, layer, edges = coarse.node(node)
        symbol = grammar.outer.symbols[number]
        key = symbol.label, symbol.functions, symbol.mark.role, start, end
        found[key] += sum(coarse.edge(edge)[3] for edge in edges) * (layer >= 0)
    assert +found == pytest.approx(
        {key: value / total for key, value in expected.items()}, abs=1e-4
    )


@pytest.mark.parametrize("options", [{}, {"cycles": 1, "grammars": 2}])
@pytest.mark.parametrize("kind", KINDS)
def test_parses_are_the_treebanks_own_trees_before_and_after_saving(kind, options, tmp_path):
    model, gold = model_of(kind, **options), clauses(30, 2)
    model.save(tmp_path / "model")
    for parser in (model, parsekit.load(tmp_path / "model")):
        assert list(parser.parse_all(tree.words() for tree in gold)) == gold
    trees = [str(tree) for _, tree in model.nbest(gold[0].words(), 10)]
    assert len(set(trees)) == len(trees)


def test_the_three_agree_by_dual_decomposition_with_a_latent_grammar():
    parser = Combination([*map(model_of, KINDS), parsekit.train(clauses(400, 1), cycles=1)])
    for gold in clauses(10, 3):
        tree = parser.parse(gold.words())
        assert tree == gold and tree.meta["certificate"]


def test_an_unseen_set_of_functions_backs_off_to_the_projection():
    sentence = Sentence(["dogur", "catur", "henur", "saw", "."], ["N", "N", "N", "VBDI", "."])
    with pytest.warns(ParsekitWarning, match="backed off to its projection"):
        tree = model_of("relational").parse(sentence, gold_tags=True)
    assert str(tree).startswith("(ROOT (IP-MAT (NP-SBJ (N-N dogur)) (NP-SBJ (N-N catur))")


def test_inspect_counts_the_parameters_and_shows_the_orders():
    text = model_of("relational").describe()
    counts = model_of("relational").parameters()
    assert (counts["projection"], counts["realization"]) == (5, 7)  # ROOT is a phrase too
    assert f"{sum(counts.values())} parameters: projection 5, configuration" in text
    orders = text.split("{OB1, SBJ, head} in IP-MAT  (400)\n")[1].splitlines()[:6]
    assert len({line.split(maxsplit=1)[1] for line in orders}) == 6
    assert np.isclose(sum(float(line.split()[0]) for line in orders), 1, atol=0.01)


def test_state_splits_keep_each_expansion_whole():
    shapes = {
        tuple((child.label, child.functions) for child in node.children)
        for tree in clauses(400, 1)
        for node in tree.preorder()
        if node.children
    }
    assert model_of("pcfg").parameters() == {"expansion": len(shapes) + 1}  # N is in two cases


@pytest.mark.parametrize(
    ("kind", "option"), [("relational", "horizontal"), ("head-driven", "head_tags")]
)
def test_an_option_of_another_model_is_refused(kind, option):
    with pytest.raises(ParsekitError, match="does not apply"):
        parsekit.train(clauses(5, 1), type=kind, **{option: 1})
