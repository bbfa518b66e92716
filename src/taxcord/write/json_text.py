"""Versioned JSON, laid out to be read as well as parsed."""

import json
import re
from collections.abc import Iterator, Mapping

# JSON escapes the controls below the space, but not these, which steer terminals too.
_HIGH_CONTROLS = re.compile(r"[\x7f-\x9f]")
_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def format_json(fields: Mapping[str, object]) -> str:
    """One key a line, or one item a line where the value is a list of records."""
    return "".join(json_parts(fields))


def json_parts(fields: Mapping[str, object]) -> Iterator[str]:
    """The same in pieces. A value may be an iterator of records, which is never held whole."""
    yield '{\n  "schema_version": 1'
    for key, value in fields.items():
        yield f',\n  "{key}": '
        if isinstance(value, list) and value and isinstance(value[0], dict):
            value = iter(value)
        yield from _records(value) if isinstance(value, Iterator) else [_spell(value)]
    yield "\n}\n"


def _records(records: Iterator[object]) -> Iterator[str]:
    count = 0
    for count, record in enumerate(records, 1):
        yield f"{'[' if count == 1 else ','}\n    {_spell(record)}"
    yield "\n  ]" if count else "[]"


def _spell(value: object) -> str:
    text = _encode(value)
    if text.isascii() and "\x7f" not in text:  # far quicker than the search below
        return text
    return _HIGH_CONTROLS.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


def given_fields(record: object) -> dict[str, object]:
    """A record's fields as JSON shows them: those that are None are left out."""
    return {key: value for key, value in vars(record).items() if value is not None}
