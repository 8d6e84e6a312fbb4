"""The commonest distributions of each class of parameters, for `parsekit inspect`."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from parsekit.forest.symbols import Symbol
from parsekit.latent.skeleton import Skeleton

_CONDITIONS, _OUTCOMES = 8, 6
_CERTAIN = 0.98  # a condition with so likely an outcome is passed over


def distributions(skeleton: Skeleton, classes: Mapping[str, str]) -> list[str]:
    """Counts are summed over a phrase's ancestors and splits, and orders over their slots."""
    tables: dict[str, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for rule, count in zip(skeleton.rules.tolist(), skeleton.rule_counts.tolist(), strict=True):
        parent, *children = (skeleton.symbols[number] for number in rule if number >= 0)
        if parent.mark.role in classes and (parent.mark.role or not parent.mark.artificial):
            outcome = [name for child in children for name in _names(child)]
            if parent.mark.role == "set":
                outcome = [name for name in outcome if ":" not in name]
            tables[parent.mark.role][_condition(parent)][" ".join(outcome)] += count
    lines = []
    for role, name in classes.items():
        common = sorted(tables[role].items(), key=lambda row: -row[1].total())
        lines += ["", f"{name.capitalize()}: the commonest conditions, with their counts"]
        for condition, outcomes in [row for row in common if _varies(row[1])][:_CONDITIONS]:
            total = outcomes.total()
            lines.append(f"{condition}  ({total:,})")
            lines += (f"  {n / total:.3f}  {text}" for text, n in outcomes.most_common(_OUTCOMES))
    return lines


def _varies(outcomes: Counter[str]) -> bool:
    return max(outcomes.values()) < _CERTAIN * outcomes.total()


def _condition(symbol: Symbol) -> str:
    phrase, mark = "-".join((symbol.label, *symbol.functions)), symbol.mark
    if mark.role == "set":
        return f"{_names(symbol)[0]} in {phrase}"
    return f"{' after '.join(mark.siblings)} in {phrase}" if mark.siblings else phrase


def _names(symbol: Symbol) -> list[str]:
    """What a child stands for on the right side of a rule."""
    mark = symbol.mark
    if not mark.artificial:
        splits = [split for split in mark.splits if not split.startswith("head=")]
        return [
            "-".join((symbol.label, *symbol.functions)) + f"[{','.join(splits)}]" * bool(splits)
        ]
    if mark.role == "set":
        return [f"{{{', '.join(mark.siblings)}}}"]
    if mark.role in ("left", "right", "head"):
        return ["head" if mark.role == "head" else "..."]
    return list(mark.siblings) or ["..."]
