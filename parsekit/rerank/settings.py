"""The settings of the rerankers' training."""

from dataclasses import dataclass

from parsekit.learn.settings import check_settings


@dataclass(frozen=True)
class MaxentSettings:
    min_count: int = 5  # lists in which a feature must tell candidates apart
    l2: float = 0.0  # 0 is to tune it

    def __post_init__(self) -> None:
        check_settings(self, {"min_count": (1, 1_000_000), "l2": (0, 1_000_000)})


@dataclass(frozen=True)
class RecursiveSettings:
    size: int = 50  # of a phrase's vector
    epochs: int = 5
    seed: int = 1

    def __post_init__(self) -> None:
        check_settings(self, {"size": (2, 500), "epochs": (1, 1000), "seed": (0, 2**32 - 1)})
