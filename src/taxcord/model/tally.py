"""What a pass over a large file remembers, to tell of it at the end."""

from dataclasses import dataclass, field

from taxcord.model.messages import counted, examples, warn

_EXAMPLES = 5


@dataclass(eq=False)
class Tally:
    """A count, and the first few of what is counted."""

    count: int = 0
    names: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return examples(self.names, self.count)

    def add(self, name: str) -> None:
        self.count += 1
        if len(self.names) < _EXAMPLES:
            self.names.append(name)

    def warn(self, one: str, many: str, rest: str) -> None:
        if self.count:
            warn(f"{counted(self.count, one, many)} {rest}: {self}")


class RepeatedIds:
    """The records that have the id of an earlier one, and so share its lineage and its fate."""

    def __init__(self, file: str) -> None:
        self._file, self._first_repeat = file, ""
        self._lines: dict[str, int] = {}
        self._repeats = Tally()

    def see(self, name: str, line: int) -> None:
        if (first := self._lines.setdefault(name, line)) != line:
            self._repeats.add(name)
            self._first_repeat = self._first_repeat or f"line {line:,} repeats line {first:,}"

    def warn(self) -> None:
        if count := self._repeats.count:
            warn(
                f"{self._file}: {counted(count, 'sequence has', 'sequences have')} a duplicate id,"
                f" and all with one id are treated alike: {self._repeats} ({self._first_repeat})"
            )
