"""The symbols of a grammar."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from parsekit.trees import Mark


class Symbol(NamedTuple):
    """A node's label after the grammar's tree transform. Sorting puts phrases before tags."""

    is_tag: bool
    label: str
    functions: tuple[str, ...] = ()
    mark: Mark = Mark()
    fan_out: int = 1

    @classmethod
    def from_json(cls, fields: Sequence[Any]) -> "Symbol":
        is_tag, label, functions, (artificial, siblings, ancestors, chain, *rest), fan_out = fields
        splits, role = rest or ((), "")
        links = tuple((str(name), _strings(below)) for name, below in chain)
        mark = Mark(
            bool(artificial),
            _strings(siblings),
            _strings(ancestors),
            links,
            _strings(splits),
            str(role),
        )
        return cls(bool(is_tag), str(label), _strings(functions), mark, int(fan_out))

    def __str__(self) -> str:
        name = "-".join((self.label, *self.functions))
        name += "".join(f"+{label}" for label, _ in self.mark.chain)
        name += f"[{','.join(self.mark.splits)}]" * bool(self.mark.splits)
        name += f"/{self.mark.role}" * bool(self.mark.role)
        name += "".join(f"^{label}" for label in self.mark.ancestors)
        name += "".join(f"|{label}" for label in self.mark.siblings)
        return "@" * self.mark.artificial + name + (f"_{self.fan_out}" if self.fan_out > 1 else "")


def _strings(values: Sequence[Any]) -> tuple[str, ...]:
    return tuple(map(str, values))
