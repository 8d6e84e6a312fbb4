"""Make a better tree out of several parsers' analyses."""

from parsekit.combine.combination import Combination
from parsekit.combine.tuning import tune_weights
from parsekit.combine.voting import combine_parses
from parsekit.combine.weights import Weights

__all__ = ["Combination", "Weights", "combine_parses", "tune_weights"]
