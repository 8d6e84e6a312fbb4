"""A grammar as a distribution over sentences. These names are public; see docs/surprisal.md."""

from parsekit.generative.model import LanguageModel
from parsekit.generative.search import Consensus
from parsekit.generative.surprisal import END, Surprisal

__all__ = ["END", "Consensus", "LanguageModel", "Surprisal"]
