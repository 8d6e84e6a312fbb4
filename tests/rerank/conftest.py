"""Lists in which the parser attaches a PP at random, though its words say where it belongs."""

import random
from types import SimpleNamespace

import pytest

import parsekit
from parsekit.formats import NBest, parse_brackets, write_nbest

NOUNS = ("dog", "cat", "plan", "café", "committee")


def write_lists(folder, name, count, seed):
    """`of` attaches to the noun and `with` to the verb. Only dependencies tell about `near`."""
    rng, gold = random.Random(seed), []
    paths = SimpleNamespace(
        **{kind: folder / f"{name}.{kind}" for kind in ("nbest", "mrg", "conllu")}
    )
    with open(paths.nbest, "w", encoding="utf-8") as stream:
        for number in range(count):
            subject, thing, other = (f"(NP (DT the) (NN {rng.choice(NOUNS)}))" for _ in range(3))
            link = rng.choice(("of", "with", "of", "with", "near"))
            modifier = f"(PP (IN {link}) {other})"
            trees = [
                parse_brackets(f"(S {subject} (VP (VBD saw) {rest}) (. .))")
                for rest in (f"(NP {thing} {modifier})", f"{thing} {modifier}")
            ]
            gold.append(trees[rng.randrange(2) if link == "near" else link == "with"])
            rng.shuffle(trees)
            write_nbest(stream, NBest(str(number), [(-1.0, trees[0]), (-1.1, trees[1])]))
    parsekit.write_trees(gold, paths.mrg)
    parsekit.write_trees(gold, paths.conllu, "conllu")
    return paths


@pytest.fixture(scope="session")
def train(tmp_path_factory):
    return write_lists(tmp_path_factory.mktemp("lists"), "train", 190, seed=1)


@pytest.fixture(scope="session")
def dev(train):
    return write_lists(train.mrg.parent, "dev", 60, seed=2)


@pytest.fixture(scope="session")
def maxent(train):
    path = train.mrg.with_name("maxent.model")
    parsekit.train_reranker(train.nbest, train.mrg, path)
    return path
