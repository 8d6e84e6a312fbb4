"""One model in many threads and processes."""

import multiprocessing
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import parsekit
from parsekit.combine import Combination
from parsekit.formats import read_nbest

FIXTURES = Path(__file__).parents[1] / "fixtures/format-1"
NAMES = ["latent", "clusters", "pcfg", "relational", "lcfrs", "dependency/graph"]


def shown(trees):
    return [re.sub(r"# sent_id.*\n", "", str(tree)) for tree in trees]


@pytest.fixture(params=[*NAMES, "dependency/transition", "combination"])
def job(request):
    """A parser that has not yet parsed, some sentences, and what another copy makes of them."""
    name = "latent" if request.param == "combination" else request.param
    path = FIXTURES / f"{name}.model"

    def load():
        parser = parsekit.load(path)
        others = [] if name == request.param else [parsekit.load(FIXTURES / "clusters.model")]
        return Combination([parser, *others]) if others else parser

    if "/" in name:
        trees = parsekit.read_treebank(path.with_suffix(".conllu"))
    else:
        trees = (found.parses[0][1] for found in read_nbest(path.with_suffix(".nbest")))
    sentences = [tree.words() for tree in trees] * 10
    return load(), sentences, shown(load().parse_all(sentences, jobs=1))


def test_many_threads_give_the_same_trees(job):
    parser, sentences, expected = job
    with ThreadPoolExecutor(8) as pool:
        assert shown(pool.map(parser.parse, sentences)) == expected


def test_a_pickled_parser_gives_the_same_trees(job):
    parser, sentences, expected = job
    parser.parse(sentences[0])
    assert shown(pickle.loads(pickle.dumps(parser)).parse_all(sentences)) == expected


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_parser_that_has_used_threads_survives_a_fork(job):
    parser, sentences, expected = job
    list(parser.parse_all(sentences, jobs=2))
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()

    def work():
        theirs.send(shown(parser.parse_all(sentences, jobs=2)))

    child = context.Process(target=work, daemon=True)
    child.start()
    assert ours.poll(60) and ours.recv() == expected
    child.join()
