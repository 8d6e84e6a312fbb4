"""The context-free grammars, each as its options and the tree transform that follows from them."""

from dataclasses import dataclass

from parsekit.errors import UsageError
from parsekit.latent.settings import Settings
from parsekit.trees import Tree
from parsekit.trees.binarize import binarize, mark_ancestors
from parsekit.trees.head_driven import head_driven
from parsekit.trees.heads import HeadRules
from parsekit.trees.profile import Profile
from parsekit.trees.relational import relational
from parsekit.trees.splits import full_name, split_states
from parsekit.trees.unary import collapse_unaries

WHOLE_RULES = 999  # as `horizontal`


@dataclass(frozen=True)
class PcfgSettings(Settings):
    morphology: int = 0
    head_tags: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.morphology < 0:
            raise UsageError("morphology must be 0 or more")

    @property
    def projected(self) -> bool:
        return bool(self.morphology or self.head_tags)

    def factor(self, tree: Tree, profile: Profile, heads: HeadRules) -> Tree:
        if not self.projected:
            return super().factor(tree, profile, heads)
        split_states(tree, profile, heads, self.morphology, self.head_tags)
        return self.decompose(tree, profile, heads)

    def decompose(self, tree: Tree, profile: Profile, heads: HeadRules) -> Tree:
        """A binary tree, from one with its splits, which may be changed."""
        if self.collapse_unaries:
            tree = collapse_unaries(tree)
        name = full_name if self.functions else _without_functions
        return binarize(tree, self.binarize, self.horizontal, self.vertical, heads, name)


def _without_functions(node: Tree) -> str:
    return full_name(Tree(node.label, mark=node.mark))


@dataclass(frozen=True)
class _DecomposedSettings(PcfgSettings):
    cycles: int = 0
    functions: bool = True
    morphology: int = 1

    @property
    def projected(self) -> bool:
        return True


@dataclass(frozen=True)
class HeadDrivenSettings(_DecomposedSettings):
    horizontal: int = 1

    def decompose(self, tree: Tree, profile: Profile, heads: HeadRules) -> Tree:
        mark_ancestors(tree, self.vertical - 1)
        head_driven(tree, heads, self.horizontal)
        return tree


@dataclass(frozen=True)
class RelationalSettings(_DecomposedSettings):
    def decompose(self, tree: Tree, profile: Profile, heads: HeadRules) -> Tree:
        mark_ancestors(tree, self.vertical - 1)
        relational(tree, heads, profile.arguments)
        return tree
