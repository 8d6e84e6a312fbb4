"""One latent grammar: the states of a skeleton's symbols, and the weights over them."""

from functools import cached_property

import numpy as np

from parsekit.archive import Archive, Arrays
from parsekit.arrays import Bytes, Floats
from parsekit.forest import Forest
from parsekit.latent._layout import Layout, decode
from parsekit.latent._passes import Sweep
from parsekit.latent.skeleton import Skeleton

MAX_CYCLES = 7

# A weight is kept as one byte: 0 for zero, and else a step on a logarithmic scale.
_STEP, _CODE_OF_ONE = 0.2, 180
_VALUES = np.exp(_STEP * (np.arange(256) - _CODE_OF_ONE)).astype(np.float32)
_VALUES[0] = 0


def _encode(values: Floats) -> Bytes:
    steps = np.log(np.maximum(values, np.float32(1e-30))) / np.float32(_STEP)
    codes: Bytes = (steps + _CODE_OF_ONE).round().clip(0, 255).astype(np.uint8)
    return codes


def layout_arrays(layout: Layout, name: str) -> Arrays:
    return {f"{name}/{part}": getattr(layout, part) for part in ("states", "columns", "pairs")}


def load_layout(archive: Archive, name: str, skeleton: Skeleton) -> Layout:
    possible = range(1, 2**MAX_CYCLES + 1)
    return Layout(
        skeleton.rules,
        archive.array(f"{name}/states", np.int32, len(skeleton.symbols), within=possible),
        archive.array(f"{name}/columns", np.int32, len(skeleton.rules), within=range(1, 1 << 15)),
        archive.array(f"{name}/pairs", np.uint8, None, 2),
    )


class Refinement:
    """Holds its weights as bytes, and unpacks them when it first parses."""

    def __init__(self, layout: Layout, rule_codes: Bytes, emission_codes: Bytes) -> None:
        self.layout = layout
        self._rule_codes = rule_codes
        self._emission_codes = emission_codes

    @classmethod
    def of(cls, layout: Layout, weights: Floats, emissions: Floats) -> "Refinement":
        return cls(layout, _encode(layout.in_file_order(weights)), _encode(emissions))

    def with_emissions(self, emissions: Floats) -> "Refinement":
        return Refinement(self.layout, self._rule_codes, _encode(emissions))

    @cached_property
    def weights(self) -> Floats:
        """P(children and their states | parent and its state), laid out by `layout`."""
        return self.layout.decode(self._rule_codes, _VALUES)

    @cached_property
    def emissions(self) -> Floats:
        """[entry, state]: P(state | entry) / P(state | tag)."""
        return decode(self._emission_codes.ravel(), _VALUES).reshape(self._emission_codes.shape)

    def set_posteriors(self, forest: Forest, negligible: float) -> bool:
        """Give the edges their posteriors under this grammar, if it has a derivation there."""
        sweep = Sweep(forest, self.layout, self.weights, self.emissions)
        return sweep.set_posteriors(negligible) > -np.inf

    def arrays(self, name: str) -> Arrays:
        return layout_arrays(self.layout, name) | {
            f"{name}/rules": self._rule_codes,
            f"{name}/emissions": self._emission_codes,
        }

    @classmethod
    def load(cls, archive: Archive, name: str, skeleton: Skeleton, entries: int) -> "Refinement":
        layout = load_layout(archive, name, skeleton)
        return cls(
            layout,
            archive.array(f"{name}/rules", np.uint8, layout.parameters),
            archive.array(f"{name}/emissions", np.uint8, entries, layout.width),
        )
