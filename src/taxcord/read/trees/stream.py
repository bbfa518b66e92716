"""The trees of a file one after another, less a burn-in."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from numbers import Real

from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import counted, warn
from taxcord.read.source import STANDARD_INPUT, display_name
from taxcord.read.trees.detect import list_trees, tree_path
from taxcord.read.trees.entries import TreeEntry
from taxcord.read.trees.objects import find_root


def check_burn_in(value: object) -> float:
    """A number of trees, or below 1 a fraction of them."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if 0 < number < 1:
            return number
        if number >= 0 and number.is_integer():
            return int(number)
    raise UsageError(
        "the burn-in must be a whole number of trees, such as 1000, or a fraction below 1, such as"
        f" 0.25 for the first quarter of each file, not {value!r}"
    )


def stream_trees(
    tree: object, encoding: str | None = None, burn_in: float = 0
) -> Iterator[tuple[int, TreeEntry]]:
    """Each tree after the burn-in, with its number in the file."""
    burn_in = check_burn_in(burn_in)
    entries, file = list_trees(tree, encoding)
    burnt = int(Fraction(str(burn_in)) * len(entries)) if burn_in < 1 else int(burn_in)
    if burnt >= len(entries):
        held = counted(len(entries), "tree")
        raise InputError(f"holds {held}, so a burn-in of {burnt:,} leaves none", file)
    yield from enumerate(entries[burnt:], burnt + 1)


def name_inputs(trees: object) -> list[tuple[str, object]]:
    """Each of the files, texts and objects once, with its name in results."""
    named: dict[str, object] = {}
    for name, tree in _named(trees):
        if name in named:
            warn(f"{name} is given more than once, and is counted once")
        else:
            named[name] = tree
    return list(named.items())


def _named(trees: object) -> Iterator[tuple[str, object]]:
    if isinstance(trees, Mapping):
        yield from ((str(name), tree) for name, tree in trees.items())
        return
    # Open files and the trees of other libraries can be iterated too.
    is_one = isinstance(trees, str | bytes) or hasattr(trees, "readline")
    if is_one or not isinstance(trees, Iterable) or find_root(trees) is not None:
        trees = [trees]
    for number, tree in enumerate(trees, 1):
        path = tree if isinstance(tree, str) and tree == STANDARD_INPUT else tree_path(tree)
        yield (f"input {number}" if path is None else display_name(path)), tree
