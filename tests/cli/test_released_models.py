"""Files that a release wrote must work for ever. Never make the fixtures again: add new ones."""

from pathlib import Path

import pytest

import parsekit
from parsekit.combine import Weights
from parsekit.combine.weights import read_weights
from parsekit.formats import read_nbest
from parsekit.models import TYPES

FIXTURES = Path(__file__).parents[1] / "fixtures"
MODELS = sorted(FIXTURES.glob("format-*/*.model"))


def test_each_type_has_a_fixture():
    assert set(TYPES) <= {parsekit.load(path).type for path in FIXTURES.parent.rglob("*.model")}


def test_released_weights_open_whole():
    expected = Weights((0.745, 0.255), (0.409, 0.61), 0.37, 0.17)
    assert str(read_weights(FIXTURES / "format-1/weights.yaml")) == str(expected)


@pytest.mark.parametrize("path", MODELS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_released_model_opens_and_parses_as_it_did(path):
    parser = parsekit.load(path)
    assert "sentences 300" in parser.describe()
    for found in read_nbest(path.with_suffix(".nbest")):
        ((expected_score, expected),) = found.parses
        ((score, tree),) = parser.nbest(expected.words(), 1)
        assert tree == expected
        if path.stem == "pcfg":  # a latent model's score also depends on how the decoder is tuned
            assert score == pytest.approx(expected_score, abs=0.01)
