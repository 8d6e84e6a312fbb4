"""The latent-variable PCFG, and the treebank grammars that it can start from."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, ClassVar

from parsekit.latent.grammar import Beam
from parsekit.latent.model import GrammarModel
from parsekit.pcfg.settings import WHOLE_RULES, HeadDrivenSettings, PcfgSettings, RelationalSettings
from parsekit.trees import head_driven, relational

_SHARED = ("cycles", "grammars", "seed", "vertical", "profile", "morphology", "clusters")


class LatentPcfg(GrammarModel):
    type = "latent"
    options = (*(field.name for field in fields(PcfgSettings)), "clusters")
    settings_class = PcfgSettings
    classes: ClassVar[dict[str, str]] = {"": "expansion"}  # of parameters, by the parent's role

    def parameters(self) -> dict[str, int]:
        """The number of parameters of each class, without latent states and the lexicon.

        A rule that only goes on with the binarization of a longer one is none.
        """
        skeleton, whole = self.grammar.skeleton, self.settings.horizontal == WHOLE_RULES
        counts = dict.fromkeys(self.classes.values(), 0)
        for parent in skeleton.rules[:, 0].tolist():
            mark = skeleton.symbols[parent].mark
            if mark.role in self.classes and not (whole and mark.artificial and not mark.role):
                counts[self.classes[mark.role]] += 1
        return counts

    def details(self) -> tuple[list[str], list[str]]:
        from parsekit.pcfg.distributions import distributions

        counts, grammar = self.parameters(), self.grammar
        by_class = ", ".join(f"{name} {count:,}" for name, count in counts.items())
        size = f"unsplit   {sum(counts.values()):,} parameters" + f": {by_class}" * (
            len(counts) > 1
        )
        return [size], distributions(grammar.skeleton, self.classes) if grammar.projection else []


class PlainPcfg(LatentPcfg):
    type = "pcfg"

    @classmethod
    def defaults(cls, options: Mapping[str, Any]) -> Mapping[str, Any]:
        is_split = options.get("morphology") or options.get("head_tags")
        return {"cycles": 0} | ({"horizontal": WHOLE_RULES} if is_split else {})


class HeadDrivenPcfg(LatentPcfg):
    type = "head-driven"
    options = (*_SHARED, "horizontal")
    settings_class = HeadDrivenSettings
    classes = head_driven.CLASSES

    @property
    def beam(self) -> Beam:
        """It expands a forest far more than the others do, and loses nothing by a narrower one."""
        return Beam(unsplit=1e-4)


class RelationalPcfg(LatentPcfg):
    type = "relational"
    options = (*_SHARED, "head_tags")
    settings_class = RelationalSettings
    classes = relational.CLASSES
