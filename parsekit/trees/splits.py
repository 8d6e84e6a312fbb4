"""State splits: what a phrase's symbol remembers of its words (Tsarfaty et al. 2009)."""

from parsekit.trees.heads import HeadRules
from parsekit.trees.profile import Profile
from parsekit.trees.tree import Mark, Tree


def split_states(
    tree: Tree, profile: Profile, heads: HeadRules, morphology: int, head_tags: bool
) -> None:
    """Mark the nodes below the root, in place.

    A tag gets up to `morphology` features, and a phrase those of its head that percolate to it.
    With `head_tags`, it also gets the category of its head child.
    """
    features: dict[int, dict[str, str]] = {}
    for node in tree.postorder()[:-1]:
        if node.word is not None:
            _, splits, features[id(node)] = profile.analyse(node, morphology)
        else:
            head = node.children[heads.find(node)]
            features[id(node)] = {
                name: value
                for name, value in features[id(head)].items()
                if morphology and node.label in profile.percolate.get(name, ())
            }
            splits = tuple(f"{name}={value}" for name, value in sorted(features[id(node)].items()))
            if head_tags:
                splits += (f"head={head.label if head.children else profile.split(head.label)[0]}",)
        if splits:
            node.mark = Mark(splits=splits)


def full_name(node: Tree) -> str:
    """A child as its sisters and the parts of its parent remember it."""
    name = "-".join((node.label, *node.functions))
    return f"{name}[{','.join(node.mark.splits)}]" if node.mark and node.mark.splits else name


def part_of(
    phrase: Tree,
    role: str,
    names: tuple[str, ...],
    children: list[Tree],
    functions: tuple[str, ...] | None = None,
) -> Tree:
    """An artificial node that knows all that the phrase's symbol does, and these names."""
    known = phrase.mark or Mark()
    mark = Mark(True, names, known.ancestors, (), known.splits, role)
    own = phrase.functions if functions is None else functions
    return Tree(phrase.label, children, functions=own, mark=mark)
