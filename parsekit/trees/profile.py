"""What a treebank's labels mean, which the code does not hard-wire. See docs/profiles.md."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from parsekit.trees.tree import Tree

SHIPPED = ("penn", "icepahc", "sequoia", "alpino", "negra")
FOLDER = Path(__file__).with_name("profiles")

# Names that are no one treebank's.
_HEAD_FUNCTIONS = ("hd", "HD", "head", "Head", "HEAD")
_PUNCTUATION = ("PUNCT", "PUNC", "PU")
_VALUE = re.compile(r"[^.,]+")  # TIGER has Nom.Sg.Masc


class Tag(NamedTuple):
    category: str
    morphology: tuple[str, ...]  # those of the token's features that count, as it spells them
    features: dict[str, str]  # by name: these, and those in the tag itself


@dataclass(frozen=True)
class Profile:
    """Each field is a key of the YAML file, with - for _."""

    tags: Sequence[str] = ()  # patterns, whose named groups are the category and features
    suffixes: Mapping[str, str] = field(default_factory=dict)  # the D of N-D, and its feature
    features: Mapping[str, Sequence[str]] = field(default_factory=dict)  # names, and bare values
    percolate: Mapping[str, Sequence[str]] = field(default_factory=dict)  # features, to phrases
    arguments: Sequence[str] = ()
    punctuation: Sequence[str] = ()
    head_functions: Sequence[str] = ()  # the best first
    kernel_functions: Sequence[str] = ()  # of the children with one, the last is the head
    heads: str = ""  # rules
    coordinators: Sequence[str] = ()
    clauses: Sequence[str] = ()  # the beginnings of labels, to guess heads by
    verbs: Sequence[str] = ()

    @classmethod
    def of(cls, content: Mapping[str, Any]) -> "Profile":
        return cls(**{key.replace("-", "_"): value for key, value in content.items()})

    def split(self, tag: str) -> tuple[str, dict[str, str]]:
        """A tag's category and the features that it spells, by the first pattern that matches."""
        for pattern in self.tags:
            if found := re.fullmatch(pattern, tag):
                groups = {name: value for name, value in found.groupdict().items() if value}
                return groups.pop("category", tag), groups
        return tag, {}

    def analyse(self, token: Tree, most: int) -> Tag:
        """With at most so many features of the token's morphology."""
        category, features = self.split(token.label)
        items = [self.suffixes[each] for each in token.functions if each in self.suffixes]
        items += _VALUE.findall(",".join(token.morphology))
        named = [(self._name(item), item) for item in items]
        if self.features:
            named = [pair for name in self.features for pair in named if pair[0] == name]
        features |= {name: item.rpartition("=")[2] for name, item in named[:most] if name}
        return Tag(category, tuple(item for _, item in named[:most]), features)

    def _name(self, item: str) -> str:
        named = (name for name, values in self.features.items() if item in values)
        return next(named, item.rpartition("=")[0])


@cache
def shipped(name: str) -> Profile:
    import yaml

    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)  # every scalar stays a string
    return Profile.of(yaml.load((FOLDER / f"{name}.yaml").read_bytes(), loader))


@cache
def generic() -> Profile:
    """What holds where no profile is given: all that cannot mislead on another treebank."""
    profiles, penn = list(map(shipped, SHIPPED)), shipped("penn")

    def joined(key: str, *first: str) -> list[str]:
        return list(dict.fromkeys([*first, *(x for each in profiles for x in getattr(each, key))]))

    return Profile(
        punctuation=joined("punctuation", *_PUNCTUATION),
        head_functions=joined("head_functions", *_HEAD_FUNCTIONS),
        kernel_functions=joined("kernel_functions"),
        heads=penn.heads,
        coordinators=penn.coordinators,
        clauses=joined("clauses"),
        verbs=joined("verbs"),
    )
