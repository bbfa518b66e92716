"""The outcomes of a batch: each put on a shelf, and added to the sums that are shown."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import PurePath

from taxcord.concordance.counts import Concordance, CutSizes
from taxcord.concordance.sample_map import with_maps
from taxcord.concordance.tally import Tally, merge_orders
from taxcord.project.batches.tasks import Place
from taxcord.project.batches.work import Outcome
from taxcord.project.shelf import Shelf


@dataclass
class Message:
    """An error or a warning, which may be about many trees."""

    text: str
    first: Place
    trees: int = 0


class Outcomes:
    def __init__(self) -> None:
        self._places, self._outcomes = Shelf[Place](), Shelf[Outcome]()
        self._tally, self._trees_by_file, self._count = Tally(), Counter[str](), 0
        self._rank_orders: dict[tuple[str, ...], int] = {}  # with the first tree that has each
        self._errors: dict[str, Message] = {}
        self._warnings: dict[str, Message] = {}
        self.cut_sizes: defaultdict[str, CutSizes] = defaultdict(CutSizes)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[tuple[Place, Outcome]]:
        return zip(self._places, self._outcomes, strict=True)

    def add(self, place: Place, outcome: Outcome) -> None:
        place = replace(place, file=as_unicode(place.file))
        self._count += 1
        self._trees_by_file[place.file] += 1
        if "error" in outcome:
            _note(self._errors, outcome["error"], place)
        for warning in dict.fromkeys(outcome.get("warnings", ())):
            _note(self._warnings, warning, place)
        labeled, ranks = outcome.get("labeled", []), outcome.get("ranks", [])
        names = tuple(rank["rank"] for rank in ranks)
        self._rank_orders[names] = min(self._rank_orders.get(names, place.order), place.order)
        for rank in ranks:
            self.cut_sizes[rank["rank"]].add(rank)
        self._tally.add_cuts(labeled, ranks)
        if verdict := outcome.get("verdict"):
            self._tally.add_verdict(place.order, *sizes_of(outcome), verdict)
            outcome = outcome | {"verdict": verdict | {"taxa": {}}}  # not needed again
        self._places.put(place.order, place)
        self._outcomes.put(place.order, outcome)

    @property
    def failed(self) -> int:
        return sum(error.trees for error in self._errors.values())

    def errors(self) -> list[Message]:
        return sorted(self._errors.values(), key=lambda one: one.first.order)

    def warnings(self) -> list[Message]:
        """Those about most trees first."""
        return sorted(self._warnings.values(), key=lambda one: (-one.trees, one.first.order))

    def conclude(self, ties: bool, good_support: float) -> tuple[Concordance, frozenset[int]]:
        """The counts, and the orders of the trees that are outliers."""
        ranks = merge_orders(sorted(self._rank_orders, key=self._rank_orders.__getitem__))
        base_names = Counter(PurePath(file).name for file in self._trees_by_file)

        @cache
        def name_of(order: int) -> str:
            place = self._places[order]
            file = PurePath(place.file).name
            file = file if base_names[file] == 1 else place.file
            if self._trees_by_file[place.file] == 1:
                return file
            tree = f"{place.title} ({place.number})" if place.title else f"tree {place.number}"
            return tree if len(self._trees_by_file) == 1 else f"{file}, {tree}"

        return self._tally.conclude(ranks, ties, good_support, name_of)

    def with_maps(self, concordance: Concordance) -> Concordance:
        return with_maps(concordance, (self._outcomes[tree.order] for tree in concordance.drawn))


def sizes_of(outcome: Outcome) -> tuple[int, int]:
    """The leaves that have a taxon at some rank, and those that are cut at some."""
    labeled = sum(len(leaves) for ranks, leaves in outcome["labeled"] if ranks)
    return labeled, len({leaf for rank in outcome["ranks"] for leaf in rank["cut"]})


def as_unicode(text: str) -> str:
    """A file's name can hold bytes that are no text in this locale, and could not be written."""
    return text.encode(errors="surrogateescape").decode(errors="backslashreplace")


def _note(messages: dict[str, Message], text: str, place: Place) -> None:
    message = messages.setdefault(text, Message(as_unicode(text), place))
    message.trees += 1
    if place.order < message.first.order:
        message.first = place
