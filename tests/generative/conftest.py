from pathlib import Path

import pytest

import parsekit
from parsekit.generative import LanguageModel

FIXTURES = Path(__file__).parents[1] / "fixtures" / "format-1"


@pytest.fixture
def grammar_file(tmp_path):
    def write(text):
        path = tmp_path / "grammar.pcfg"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def written(grammar_file):
    return lambda text, **options: LanguageModel(grammar_file(text), **options)


@pytest.fixture(scope="session", params=["pcfg", "latent", "lcfrs"])
def trained(request):
    return LanguageModel(parsekit.load(FIXTURES / f"{request.param}.model"))
