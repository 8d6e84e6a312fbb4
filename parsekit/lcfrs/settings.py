"""How training an LCFRS differs from training a PCFG."""

from collections.abc import Collection
from dataclasses import dataclass

from parsekit.errors import UsageError
from parsekit.latent.settings import Settings
from parsekit.trees import Mark, Tree
from parsekit.trees.binarize import Direction
from parsekit.trees.heads import HeadRules
from parsekit.trees.profile import Profile
from parsekit.trees.punctuation import lower_punctuation

# With no cycles. Latent states learn such context themselves.
PLAIN_DEFAULTS = {"horizontal": 1, "morphology": 0}


@dataclass(frozen=True)
class LcfrsSettings(Settings):
    cycles: int = 4
    binarize: Direction = "head"
    morphology: int = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.morphology < 0:
            raise UsageError("morphology must be 0 or more")

    def factor(self, tree: Tree, profile: Profile, heads: HeadRules) -> Tree:
        derivation = super().factor(tree, profile, heads)
        for leaf in derivation.leaves() if self.morphology else ():
            # Like markovization, they are part of the symbol and show in no parse.
            leaf.mark = Mark(ancestors=profile.analyse(leaf, self.morphology).morphology)
        return derivation

    def close_gaps(self, tree: Tree, punctuation: Collection[str] | None) -> Tree:
        return lower_punctuation(tree, punctuation)
