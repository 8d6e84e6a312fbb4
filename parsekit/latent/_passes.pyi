from parsekit.arrays import Doubles, Floats, Ints
from parsekit.forest import Forest
from parsekit.latent._layout import Layout

class Sweep:
    def __init__(
        self, forest: Forest, layout: Layout, weights: Floats, emissions: Floats
    ) -> None: ...
    def set_posteriors(self, negligible: float) -> float: ...
    def count(
        self,
        roots: Ints,
        negligible: float,
        rule_counts: Floats | None,
        entry_counts: Floats,
        tree_weights: Floats | None = None,
    ) -> float: ...
    def add_merge_losses(
        self, roots: Ints, shares: Floats, losses: Doubles, tree_weights: Floats | None = None
    ) -> None: ...

class MaxRule:
    votes: float
    def __init__(self, forest: Forest, least: float) -> None: ...
    def gather(self, votes: float) -> None: ...
    def finish(self) -> None: ...
