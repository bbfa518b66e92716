"""A record for each tree, kept on disk once there are many, so that memory does not grow."""

import pickle
import tempfile
import threading
import weakref
from array import array
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Generic, TypeVar

from taxcord.write.destinations import reporting_failure

RecordT = TypeVar("RecordT")
_MOST_IN_MEMORY = 10**6  # bytes


class Shelf(Generic[RecordT]):
    """Records are put in any order, under the numbers from 0 on."""

    def __init__(self, records: Iterable[RecordT] = ()) -> None:
        self._file = tempfile.SpooledTemporaryFile(_MOST_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._starts, self._sizes, self._lock = array("q"), array("q"), threading.Lock()
        for number, record in enumerate(records):
            self.put(number, record)

    def put(self, number: int, record: RecordT) -> None:
        packed = pickle.dumps(record)
        for column in (self._starts, self._sizes):
            column.extend([0] * (number + 1 - len(column)))
        with self._lock, reporting_failure(tempfile.gettempdir()):
            self._starts[number], self._sizes[number] = self._file.seek(0, 2), len(packed)
            self._file.write(packed)
            self._file.flush()

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, number: int) -> RecordT:
        with self._lock:
            self._file.seek(self._starts[number])
            packed = self._file.read(self._sizes[number])
        record: RecordT = pickle.loads(packed)
        return record

    def __iter__(self) -> Iterator[RecordT]:
        return map(self.__getitem__, range(len(self)))

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[list[RecordT]]]:
        return Shelf, (list(self),)
