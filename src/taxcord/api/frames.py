"""Results as pandas frames, without depending on pandas."""

from collections.abc import Iterable, Sequence
from typing import Any


def make_frame(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_frame() needs pandas: pip install pandas") from error
    return pandas.DataFrame(list(rows), columns=list(header))
