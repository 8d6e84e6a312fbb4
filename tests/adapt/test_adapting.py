import gzip

import numpy as np
import pytest

import parsekit
from parsekit.adapt.resemblance import resemblance
from parsekit.adapt.text import RawText
from parsekit.formats import parse_brackets
from tests.cli.conftest import toy_trees
from tests.dependency.toy import toy_trees as toy_dependencies

TREES = list(map(parse_brackets, toy_trees(150, seed=1).splitlines()))


@pytest.fixture(scope="module")
def raw(tmp_path_factory):
    """The toy language, with a noun that its treebank lacks."""
    path = tmp_path_factory.mktemp("raw") / "raw.txt"
    trees = map(parse_brackets, toy_trees(200, seed=2).replace("dog", "enzyme").splitlines())
    path.write_text("".join(" ".join(tree.words()) + "\n" for tree in trees), encoding="utf-8")
    return path


def test_raw_text_is_unwrapped_and_loses_its_junk_and_duplicates(tmp_path):
    path = tmp_path / "raw.txt.gz"
    lines = ["It rains. The road is", "wet.", "<div class=x>Menu</div>", "1 2 3 4 %", "It rains."]
    path.write_bytes(gzip.compress("\n".join(lines).encode()))
    assert list(map(" ".join, RawText(path, None, None))) == ["It rains .", "The road is wet ."]


def test_a_sample_is_bounded_and_comes_from_the_whole_text(tmp_path):
    path = tmp_path / "raw.txt"
    path.write_text("".join(f"line number {number}\n" for number in range(2000)))
    numbers = [int(words[2]) for words in RawText(path, "tokens", None).sample(100)]
    assert len(numbers) == 100 and numbers == sorted(numbers)
    assert numbers[0] < 200 and numbers[-1] > 1800


def test_a_weight_counts_as_copies_of_the_sentence():
    weights = [number % 3 for number in range(len(TREES))]
    copies = [tree for tree, weight in zip(TREES, weights, strict=True) for _ in range(weight)]
    weighted = parsekit.train(TREES, type="pcfg", sentence_weights=weights).grammar.skeleton
    copied = parsekit.train(copies, type="pcfg").grammar.skeleton
    assert np.array_equal(weighted.rules, copied.rules)
    assert weighted.probabilities() == pytest.approx(copied.probabilities())


@pytest.mark.parametrize("kind", ["latent", "relational", "lcfrs", "functions"])
@pytest.mark.parametrize("winner", [0, 1])
def test_the_heavier_of_two_analyses_wins(kind, winner):
    texts = ("(S (X-A (N a) (N b)) (N c))", "(S (X-B (N a) (N b)) (N c))")
    trees = [parse_brackets(text) for text in texts] * 20
    weights = [1 if number % 2 == winner else 0.05 for number in range(len(trees))]
    options = {"functions": True, "cycles": 1} if kind in ("latent", "lcfrs") else {}
    model = parsekit.train(trees, type=kind, sentence_weights=weights, jobs=1, **options)
    found = model(trees[1 - winner]) if kind == "functions" else model.parse(["a", "b", "c"])
    assert texts[winner] in str(found)


@pytest.mark.parametrize("kind", ["graph", "transition"])
def test_a_dependency_parser_learns_nothing_from_a_sentence_without_weight(kind):
    trees = list(toy_dependencies(30, seed=1))
    weights = [1] * 20 + [0] * 10
    weighted = parsekit.train(trees, type=kind, epochs=1, sentence_weights=weights)
    plain = parsekit.train(trees[:20], type=kind, epochs=1)
    for name, array in plain.contents()[1].items():
        assert np.array_equal(weighted.contents()[1][name], array)


@pytest.mark.parametrize(
    ("text", "message"), [("1\nmuch\n", "weights:2: a weight is"), ("1\n2\n", "2 weights for 150")]
)
def test_bad_weights_are_named(tmp_path, text, message):
    (tmp_path / "weights").write_text(text)
    with pytest.raises(parsekit.ParsekitError, match=message):
        parsekit.train(TREES, type="pcfg", sentence_weights=tmp_path / "weights")


def test_sentences_like_the_target_weigh_more():
    source = [["the", "cell", "divides"], ["we", "went", "home"]] * 20
    shares = resemblance(source, [["a", "cell", "divides", "twice"]] * 20)
    assert shares[::2].min() > 1 > shares[1::2].max()
    assert shares.mean() == pytest.approx(1)


@pytest.mark.parametrize("options", [{}, {"teacher": "en"}, {"lexicon_only": True}])
def test_raw_text_teaches_a_new_word(raw, tmp_path, options):
    parsekit.train(TREES, tmp_path / "model", cycles=1, raw=raw, raw_input="tokens", **options)
    model = parsekit.load(tmp_path / "model")
    assert "=enzyme" in model.grammar.lexicon.entries.keys
    assert "(NN enzyme)" in str(model.parse("the enzyme saw it ."))


@pytest.mark.parametrize("kind", ["latent", "lcfrs", "graph", "transition"])
def test_only_its_cluster_tells_the_tag_of_an_unseen_word(cli, tmp_path, kind):
    words = [f"{first}{second}x" for first in "abcdefghij" for second in "klmnopqrst"]
    words += ["unseen", "unknown"]
    tags = dict(zip(words, [*"NVVN" * 25, "N", "V"], strict=True))
    paths, model = tmp_path / "paths", tmp_path / "model"
    paths.write_text("".join(f"{int(tag == 'N')}\t{word}\t2\n" for word, tag in tags.items()))
    treebank = tmp_path / "treebank"
    trees = [parse_brackets(f"(S ({tags[word]} {word}) (P .))") for word in words[:-2]]
    is_grammar = kind in ("latent", "lcfrs")
    parsekit.write_trees(trees, treebank, "brackets" if is_grammar else "conllu")
    parsekit.train(treebank, model, type=kind, clusters=paths, jobs=1)
    paths.unlink()
    found = cli("parse", "-m", model, "--format", "tagged", stdin="unseen .\nunknown .\n").stdout
    assert found == "unseen/N ./P\nunknown/V ./P\n"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"keep": 0.5}, "keep needs --raw"),
        ({"raw": "x", "lexicon_only": True, "teacher": "en"}, "teacher does not apply"),
        ({"raw": "x", "raw_weight": 2}, "raw-weight must be"),
        ({"raw": "x", "type": "functions"}, "raw does not apply"),
    ],
)
def test_options_that_make_no_sense_are_refused(options, message):
    with pytest.raises(parsekit.ParsekitError, match=message):
        parsekit.train(TREES, **options)
