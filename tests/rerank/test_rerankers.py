import warnings
from pathlib import Path

import pytest

import parsekit
from parsekit import ParsekitError, ParsekitWarning, evaluate, train_reranker
from parsekit.formats import NBest, parse_brackets, read_nbest
from parsekit.rerank.templates import DEPENDENCY_FAMILIES, FAMILIES

RELEASED = Path(__file__).parents[1] / "fixtures" / "format-1" / "rerank"


def exact(reranker, lists, **options):
    return evaluate(lists.mrg, reranker.rerank_all(lists.nbest, **options)).exact


@pytest.mark.parametrize("options", [{}, {"type": "recursive", "epochs": 60, "size": 16}])
def test_a_reranker_learns_what_the_words_say_and_survives_saving(options, train, dev, tmp_path):
    trained = train_reranker(train.nbest, train.mrg, tmp_path / "model", **options)
    loaded = parsekit.load(tmp_path / "model")
    assert evaluate(dev.mrg, dev.nbest).exact < 65 and exact(loaded, dev) > 80
    assert list(loaded.rerank_all(dev.nbest, jobs=2)) == list(trained.rerank_all(dev.nbest, jobs=1))
    assert "sentences 190" in loaded.describe()


def test_dependencies_alone_decide_what_the_words_cannot(train, dev, maxent):
    without = set(FAMILIES) - set(DEPENDENCY_FAMILIES)
    tuning = {"dev": dev.nbest, "dev_gold": dev.mrg, "dev_dependencies": dev.conllu}
    model = train_reranker(
        train.nbest, train.mrg, dependencies=train.conllu, without=without, **tuning
    )
    assert exact(parsekit.load(maxent), dev) < exact(model, dev, dependencies=dev.conllu) == 100
    with pytest.raises(ParsekitError, match="needs --dependencies"):
        exact(model, dev)
    with pytest.raises(ParsekitError, match=r"train.conllu:\d+: the words differ"):
        exact(model, dev, dependencies=train.conllu)


def test_apply_writes_the_best_trees_or_the_lists_and_keeps_empty_ones(cli, dev, maxent, tmp_path):
    text = "0 empty\n\n1 failed\n-1\n(())\n\n" + dev.nbest.read_text(encoding="utf-8")
    best = cli("rerank", "apply", "-m", maxent, stdin=text).stdout.splitlines()
    path = tmp_path / "reordered"
    lists = cli("rerank", "apply", "-m", maxent, "--nbest", 5, stdin=text).stdout
    path.write_text(lists, encoding="utf-8")
    empty, failed, *lists = read_nbest(path)
    assert (empty, failed, best[:2]) == (NBest("empty", []), NBest("failed", []), ["", ""])
    assert [str(parses[0][1]) for _, parses in lists] == best[2:]
    assert all(0 > first >= second for _, ((first, _), (second, _)) in lists)


def test_parsing_with_a_reranker_equals_the_two_steps(cli, train, dev, tmp_path):
    grammar, model, lists = (tmp_path / name for name in ("grammar", "reranker", "lists"))
    parsekit.train(train.mrg, grammar, type="pcfg")
    cli("rerank", "train", train.nbest, train.mrg, "--dependencies", train.conllu, "-o", model)
    lists.write_text(cli("parse", "-m", grammar, "--nbest", 2, dev.mrg).stdout, encoding="utf-8")
    arcs = ("--dependencies", dev.conllu)
    parsed = cli("parse", "-m", grammar, "--reranker", model, *arcs, dev.mrg).stdout
    assert parsed == cli("rerank", "apply", lists, "-m", model, *arcs).stdout
    assert parsed != cli("parse", "-m", grammar, dev.mrg).stdout


def test_a_dependency_model_can_stand_for_its_parses(cli, train, tmp_path):
    train_reranker(train.nbest, train.mrg, tmp_path / "model", dependencies=train.conllu, l2=3)
    graph = RELEASED.with_name("dependency") / "graph.model"
    flags = ("--reranker", tmp_path / "model", "--dependencies", graph, "--format", "tokens")
    assert (
        cli("parse", *flags, stdin="She left.\n\nHe stayed\n").stdout == "She left .\n\nHe stayed\n"
    )


def seen_lists(mistagged):
    """Each sentence has a new word and a known one. The parser is wrong on some of one kind."""
    lists, gold = [], []
    for number in range(300):
        spell = f"(S (NP ({{}} {chr(0x4E00 + number)})) (VP ({{}} go) (RB far)))".format
        gold.append(parse_brackets(spell("NN", "VB")))
        first = spell(*mistagged) if number % 5 == 0 else spell("NN", "VB")
        lists.append(NBest("", [(0, parse_brackets(first.replace("NP", "X"))), (-1, gold[-1])]))
    return lists, gold


def test_lists_of_a_parser_that_knew_their_rare_words_get_a_warning():
    with pytest.warns(ParsekitWarning, match="trained on these sentences.*jackknife"):
        train_reranker(*seen_lists(("NN", "VBP")), l2=1)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        train_reranker(*seen_lists(("JJ", "VB")), l2=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"without": "rules,hedas"}, "no feature family 'hedas'"),
        ({"without": list(FAMILIES)}, "every feature family"),
        ({"type": "recursive", "l2": 1}, "l2 does not apply"),
        ({"vectors": "file"}, "vectors does not apply"),
        ({"type": "recursive", "dependencies": "file"}, "dependencies does not apply"),
        ({"dev": "file"}, "go together"),
        ({"l2": float("nan")}, "l2 must be from"),
    ],
)
def test_options_that_make_no_sense_are_refused(options, message, train):
    with pytest.raises(ParsekitError, match=message):
        train_reranker(train.nbest, train.mrg, **options)


def test_files_in_the_wrong_places_are_refused(train, dev, maxent, cli):
    with pytest.raises(ParsekitError, match="not an n-best file"):
        train_reranker(train.mrg, train.nbest)
    with pytest.raises(ParsekitError, match="gold trees must be constituency"):
        train_reranker(train.nbest, train.conllu)
    with pytest.raises(ParsekitError, match="needs dependency trees"):
        train_reranker(train.nbest, train.mrg, dependencies=train.mrg)
    assert "see --reranker" in cli("parse", "-m", maxent, status=2).stderr
    assert "is no reranker" in cli("rerank", "apply", "-m", "en", status=2).stderr


@pytest.mark.parametrize("kind", ["maxent", "recursive"])
def test_a_released_reranker_scores_as_it_did(kind):
    reranker = parsekit.load(RELEASED / f"{kind}.model")
    arcs = RELEASED / "lists.conllu" if kind == "maxent" else None
    found = reranker.rerank_all(RELEASED / "lists.nbest", arcs)
    for ours, expected in zip(found, read_nbest(RELEASED / f"{kind}.nbest"), strict=True):
        assert ours.parses == [(pytest.approx(s, abs=1e-3), tree) for s, tree in expected.parses]
