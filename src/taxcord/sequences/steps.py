"""Finished steps, kept under a hash of all that they were made from."""

import hashlib
import json
import tempfile
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from taxcord.model.messages import note
from taxcord.write.destinations import reporting_failure
from taxcord.write.files import write_file
from taxcord.write.scratch import scratch_in


@dataclass(frozen=True)
class Steps:
    folder: Path | None  # None if nothing is to be kept

    def take(
        self, name: str, recipe: object, sequences: Iterable[bytes], make: Callable[[Path], Any]
    ) -> Any:
        """What `make` gives in a scratch folder, or gave before. It must be fit for JSON."""
        digest = hashlib.sha256(repr(recipe).encode())
        for sequence in sequences:
            digest.update(b">" + sequence)
        key, file = digest.hexdigest(), self.folder and self.folder / f"{name}.step"
        with suppress(OSError, ValueError, LookupError, zlib.error):  # then it is made again
            if file and (kept := json.loads(zlib.decompress(file.read_bytes())))["key"] == key:
                note(f"taking the {name} from an earlier run on the same sequences")
                return kept["result"]
        place = self.folder or Path(tempfile.gettempdir())
        with reporting_failure(place), scratch_in(place) as scratch:
            result = make(scratch)
        if file:
            write_file(file, zlib.compress(json.dumps({"key": key, "result": result}).encode()))
        return result
