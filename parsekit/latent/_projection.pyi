from parsekit.arrays import Doubles, Ints
from parsekit.forest import Forest

class Tables:
    def __init__(
        self,
        fine: tuple[Ints, Ints, Doubles],
        coarse: tuple[Ints, Ints, Doubles],
        targets: Ints,
        offsets: Ints,
        rows: Ints,
    ) -> None: ...

def expand(tables: Tables, coarse: Forest, limit: int) -> Forest | None: ...
def sum_posteriors(fine: Forest, coarse: Forest) -> None: ...
