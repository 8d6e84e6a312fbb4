"""State splits, and the head-driven and relational-realizational transforms."""

from itertools import islice

import pytest

from parsekit import read_trees
from parsekit.formats import parse_brackets
from parsekit.pcfg.settings import WHOLE_RULES, HeadDrivenSettings, PcfgSettings, RelationalSettings
from parsekit.trees.binarize import unbinarize
from parsekit.trees.clean import strip_traces
from parsekit.trees.unary import expand_unaries
from tests.random_trees import deep_tree, random_trees

SPLITS = {"functions": True, "morphology": 1}
MODELS = [
    lambda **more: PcfgSettings(**SPLITS, horizontal=WHOLE_RULES, head_tags=True, **more),
    lambda **more: HeadDrivenSettings(horizontal=1, **more),
    lambda **more: RelationalSettings(head_tags=True, **more),
]
WORDS = {
    "S": "(NP-SBJ (N-N Dani))",
    "V": "(VP-PRD (V natan))",
    "a": "(ADVP (ADV etmol))",
    "O": "(NP-OBJ (D et-ha) (N-A matana))",
    "C": "(PP-COM (P le) (N Dina))",
}


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    path = tmp_path_factory.mktemp("profile") / "hebrew.yaml"
    path.write_text(
        "arguments: [SBJ, PRD, OBJ, COM]\npercolate: {Case: [NP]}\n"
        "heads: |\n  S left VP\n  NP left N\n  PP left P\n  VP left V\n  ADVP left ADV\n"
    )
    return str(path)


def derive(settings, order):
    tree = parse_brackets(f"(S {' '.join(WORDS[each] for each in order)})")
    return next(settings.derivations([tree]))


def rules(derivation, role):
    """Those of the clause whose parent has this role, by the names in their symbols."""

    def name(node):
        if node.mark and node.mark.artificial:
            return " ".join(node.mark.siblings)
        return " ".join([node.label, *(node.mark.splits if node.mark else ())])

    nodes = [n for n in derivation.preorder() if n.label == "S" and n.mark and n.mark.role == role]
    return [(name(node), *map(name, node.children)) for node in nodes]


def test_the_papers_sentences_share_a_projection_and_differ_in_configuration(profile):
    first, second = (derive(RelationalSettings(profile=profile), o) for o in ("SVaOC", "OVaSC"))
    assert rules(first, "core") == rules(second, "core") == [("", "COM OBJ PRD SBJ")]
    assert rules(first, "set") == [("COM OBJ PRD SBJ", "SBJ", "PRD PRD:OBJ OBJ COM")]
    assert rules(second, "set") == [("COM OBJ PRD SBJ", "OBJ", "PRD PRD:SBJ SBJ COM")]
    assert sorted(rules(first, "relation")) == sorted(rules(second, "relation"))
    assert ("OBJ", "NP Case=Acc") in rules(first, "relation")
    assert rules(first, "slot") == [("PRD:OBJ", "ADVP")]


@pytest.mark.parametrize(("order", "history"), [(0, ["", "", ""]), (1, ["", " ADVP", " NP"])])
def test_sisters_depend_on_the_head_the_side_and_the_markov_history(order, history, profile):
    derivation = derive(HeadDrivenSettings(profile=profile, horizontal=order), "SVaOC")
    first, second, third = (f"VP-PRD{each}" for each in history)
    assert rules(derivation, "left") == [("VP-PRD", "NP Case=Nom")]
    assert rules(derivation, "right") == [
        (first, "ADVP", second),
        (second, "NP Case=Acc", third),
        (third, "PP"),
    ]


def test_a_phrase_remembers_its_parent_its_head_and_its_case(profile):
    settings = PcfgSettings(**SPLITS, profile=profile, head_tags=True, vertical=2)
    (noun,) = (node for node in derive(settings, "VO").preorder() if node.functions == ("OBJ",))
    assert (noun.mark.ancestors, noun.mark.splits) == (("S",), ("Case=Acc", "head=N"))


def round_trip(settings, trees):
    for tree, derivation in zip(trees, settings.derivations(trees), strict=True):
        assert all(len(node.children) <= 2 for node in derivation.preorder())
        assert expand_unaries(unbinarize(derivation)) == tree


@pytest.mark.parametrize("vertical", [1, 2])
@pytest.mark.parametrize("model", MODELS)
def test_random_trees_round_trip(model, vertical, profile):
    round_trip(model(vertical=vertical, profile=profile), random_trees(100, 3, functions=True))


@pytest.mark.parametrize("model", MODELS)
def test_neither_depth_nor_the_lack_of_a_profile_is_a_limit(model):
    round_trip(model(), [deep_tree(1500)])


@pytest.mark.parametrize("model", MODELS)
def test_the_whole_of_icepahc_round_trips(model, data):
    trees = filter(None, map(strip_traces, read_trees(data / "icepahc" / "train.psd")))
    count = 0
    while batch := list(islice(trees, 1000)):
        round_trip(model(profile="icepahc", vertical=2), batch)
        count += len(batch)
    assert count > 20_000
