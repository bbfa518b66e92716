"""The outcomes of finished trees, appended to a file so that an interrupted batch can resume.

After the header, a line holds a checksum, a task's key and its outcome as JSON. A line whose
checksum fails, as the last may after a crash, is passed over and its tree is checked again.
"""

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from taxcord.model.errors import InputError
from taxcord.model.paths import StrPath
from taxcord.project.batches.work import Outcome
from taxcord.write.destinations import check_folder_name, reporting_failure

_KIND = b"taxcord batch checkpoint, version "
_HEADER = _KIND + b"1\n"


class Checkpoint:
    def __init__(self, stream: IO[bytes], path: StrPath) -> None:
        self._stream, self._path = stream, path
        self._offsets: dict[str, int] = {}
        stream.seek(0)
        header = stream.readline(len(_HEADER))
        if header == _HEADER:
            self._index()
        elif _HEADER.startswith(header) and not stream.read(1):
            self._append(_HEADER[len(header) :])
        elif header.startswith(_KIND):
            raise InputError("is from another version of taxcord; delete it to start anew", path)
        else:
            raise InputError("is not a checkpoint of taxcord batch, and was left as it is", path)

    def __len__(self) -> int:
        """The number of outcomes from earlier runs."""
        return len(self._offsets)

    def get(self, key: str) -> Outcome | None:
        if key not in self._offsets:
            return None
        self._stream.seek(self._offsets[key])
        outcome: Outcome = json.loads(self._stream.readline().split(b" ", 2)[2])
        return outcome

    def put(self, key: str, outcome: Outcome) -> None:
        record = f"{key} {json.dumps(outcome, separators=(',', ':'))}\n".encode()
        self._append(_checksum(record) + b" " + record)

    def _index(self) -> None:
        offset, line = len(_HEADER), b"\n"
        for line in self._stream:
            checksum, _, record = line.partition(b" ")
            if record and checksum == _checksum(record):
                self._offsets[record.partition(b" ")[0].decode()] = offset
            offset += len(line)
        if not line.endswith(b"\n"):
            self._append(b"\n")

    def _append(self, data: bytes) -> None:
        with reporting_failure(self._path):
            self._stream.write(data)
            self._stream.flush()


@contextmanager
def open_checkpoint(path: StrPath) -> Iterator[Checkpoint]:
    check_folder_name(Path(path).parent)
    with reporting_failure(path):
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        stream = Path(path).open("a+b")  # noqa: SIM115
    try:
        yield Checkpoint(stream, path)
    finally:
        with reporting_failure(path):
            stream.close()


def _checksum(record: bytes) -> bytes:
    return b"%08x" % zlib.crc32(record)
