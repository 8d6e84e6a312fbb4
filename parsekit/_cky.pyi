from parsekit.arrays import Bytes, Floats, Ints

VECTOR_PATH: str

class UnsplitGrammar:
    def __init__(
        self, rules: Ints, weights: Floats, phrases: int, symbols: int, layers: int
    ) -> None: ...

class Cells:
    def __init__(
        self,
        grammar: UnsplitGrammar,
        tag_scores: Floats,
        span_scores: Floats | None = None,
        open_spans: Bytes | None = None,
    ) -> None: ...
    def log_inside(self, symbol: int, start: int, end: int) -> float: ...
    def best_symbol(self, start: int, end: int, priors: Floats) -> int: ...
    def span_counts(self, goal: int, threshold: float) -> Floats | None: ...
