"""What a user chooses when training a grammar, and the tree transform that follows from it."""

import logging
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from parsekit.errors import UsageError
from parsekit.formats.continuous import has_crossing_branches, make_continuous
from parsekit.formats.profiles import read_profile
from parsekit.formats.sentence_weights import weight_of
from parsekit.latent.refinement import MAX_CYCLES
from parsekit.learn.settings import check_settings
from parsekit.trees import Tree
from parsekit.trees.binarize import DIRECTIONS, Direction, binarize
from parsekit.trees.clean import strip_functions, strip_traces
from parsekit.trees.heads import HeadRules, head_rules_of, load_head_rules
from parsekit.trees.profile import Profile, generic
from parsekit.trees.punctuation import lower_punctuation
from parsekit.trees.unary import collapse_unaries

log = logging.getLogger("parsekit")

MAX_GRAMMARS = 64
_LIMITS = {
    "cycles": (0, MAX_CYCLES),
    "grammars": (1, MAX_GRAMMARS),
    "seed": (0, 2**63),
    "horizontal": (0, 999),
    "vertical": (1, 999),
}


@dataclass(frozen=True)
class Settings:
    """Each field is a flag of `parsekit train` and a keyword of `parsekit.train`."""

    cycles: int = 5
    grammars: int = 1
    seed: int = 1
    functions: bool = False
    binarize: Direction = "right"
    horizontal: int = 0
    vertical: int = 1
    collapse_unaries: bool = False
    profile: str = ""  # a name or a file

    def __post_init__(self) -> None:
        check_settings(self, _LIMITS)
        if self.binarize not in DIRECTIONS:
            raise UsageError(f"binarize must be one of {', '.join(DIRECTIONS)}")
        if self.grammars > 1 and self.cycles == 0:
            raise UsageError("a product needs at least one cycle, or its grammars are all the same")

    @property
    def projected(self) -> bool:
        """Whether the grammar has so many symbols that it is parsed through its projection."""
        return False

    def derivations(self, trees: Iterable[Tree]) -> Iterator[Tree]:
        """What a grammar learns from those of a treebank's trees that have words and weight."""
        profile, heads = generic(), load_head_rules()
        if self.profile:
            profile = read_profile(self.profile)
            heads = head_rules_of(profile)
        elif self.projected:
            from parsekit.trees.drafting import draft_profile

            trees = list(trees)
            profile = draft_profile(trees)
            arguments = " ".join(profile.arguments) or "none"
            log.info("no --profile, so one was drafted; its arguments: %s", arguments)
        for given in trees:
            if not (weight := weight_of(given)) or (tree := strip_traces(given)) is None:
                continue
            tree = self.close_gaps(tree, heads.punctuation)
            tree.functions = ()  # all trees need the same root
            binary = self.factor(tree, profile, heads)
            # Last, because functions such as hd tell the heads.
            binary = binary if self.functions else strip_functions(binary)
            binary.meta = {"weight": weight}
            yield binary

    def close_gaps(self, tree: Tree, punctuation: Collection[str] | None) -> Tree:
        """Remove the gaps that the grammar is not to learn. For a PCFG, that is all of them."""
        if not has_crossing_branches(tree):
            return tree
        return make_continuous(lower_punctuation(tree, punctuation))

    def factor(self, tree: Tree, profile: Profile, heads: HeadRules) -> Tree:
        """The reversible transform. It may change the tree that it is given."""
        if self.collapse_unaries:
            tree = collapse_unaries(tree)
        return binarize(tree, self.binarize, self.horizontal, self.vertical, heads)
