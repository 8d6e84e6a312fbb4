"""A grammar in words, for `parsekit inspect`."""

import textwrap
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from parsekit.latent.grammar import Grammar
from parsekit.latent.projection import project_symbol
from parsekit.latent.skeleton import Skeleton

_WORDS_PER_STATE = 5


def describe(
    origin: list[str],
    record: dict[str, Any],
    grammar: Grammar,
    states: list[int],
    summary: list[str],
    tables: list[str],
) -> str:
    skeleton = grammar.skeleton
    names = Counter[str]()
    for symbol, count in zip(skeleton.symbols, states, strict=True):
        names[str(project_symbol(symbol) if grammar.projection else symbol)] += count
    lines = [
        *origin,
        f"grammar   {skeleton.phrases:,} phrase symbols, {len(skeleton.tags):,} tags, "
        f"{len(skeleton.rules):,} rules, {sum(states):,} states after cycle {record.get('cycle')}",
        *_gaps(skeleton),
        *summary,
        *tables,
        "",
        "States per category (@ marks a part of a binarized phrase)",
        *textwrap.wrap("  ".join(f"{name}:{count}" for name, count in names.most_common()), 100),
        "",
        "Commonest words of each tag's states (0 stands for any digit)",
        *_top_words(grammar, states),
    ]
    return "\n".join(lines)


def _gaps(skeleton: Skeleton) -> list[str]:
    if not skeleton.yields:
        return []
    fan_outs = Counter(symbol.fan_out for symbol in skeleton.symbols[: skeleton.phrases])
    counts = "  ".join(f"{fan_out}: {count:,}" for fan_out, count in sorted(fan_outs.items()))
    return [
        f"fan-out   {max(fan_outs)} (gap degree {max(fan_outs) - 1}), "
        f"{len(set(skeleton.yields)):,} yield functions; phrase symbols by fan-out  {counts}"
    ]


def _top_words(grammar: Grammar, states: list[int]) -> Iterator[str]:
    entries, skeleton = grammar.lexicon.entries, grammar.skeleton
    for tag, symbol in enumerate(skeleton.tags):
        words = np.flatnonzero((entries.tags == tag) & (entries.counts > 0))
        for state in range(states[skeleton.phrases + tag]):
            weights = entries.counts[words].astype(float)
            if grammar.members:
                emissions = grammar.members[0].emissions[words, state]
                weights *= np.maximum(emissions - emissions.min(), 1e-6)  # less the smoothing
            top = words[np.argsort(-weights, kind="stable")[:_WORDS_PER_STATE]]
            name = f"{symbol}[{state}]" if grammar.members else str(symbol)
            yield f"{name:<12} {'  '.join(entries.keys[entry][1:] for entry in top)}"
