from parsekit._cky import UnsplitGrammar
from parsekit.arrays import Bytes, Floats, Hashes, Ints
from parsekit.forest import Forest

class Automaton:
    def __init__(
        self, length: int, spans: Ints, opening: Ints, closing: Ints, fits: Hashes, links: int
    ) -> None: ...
    def open_spans(self) -> Bytes: ...
    def restrict(self, forest: Forest) -> Forest: ...

def constrained_forest(
    grammar: UnsplitGrammar,
    rules: Ints,
    automaton: Automaton,
    tag_scores: Floats,
    span_scores: Floats | None,
    entries: Ints,
    goal: int,
    threshold: float,
    penalty: float,
    limit: int,
    room: int,
) -> Forest | None: ...
