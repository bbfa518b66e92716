"""Versioned JSON, laid out to be read as well as parsed."""

import json
import re
from collections.abc import Mapping

# JSON escapes the controls below the space, but not these, which steer terminals too.
_HIGH_CONTROLS = re.compile(r"[\x7f-\x9f]")
_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def format_json(fields: Mapping[str, object]) -> str:
    """One key a line, or one item a line where the value is a list of records."""
    items = {"schema_version": 1, **fields}.items()
    text = "{\n" + ",\n".join(f'  "{key}": {_value(value)}' for key, value in items) + "\n}\n"
    if text.isascii() and "\x7f" not in text:  # far quicker than the search below
        return text
    return _HIGH_CONTROLS.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


def given_fields(record: object) -> dict[str, object]:
    """A record's fields as JSON shows them: those that are None are left out."""
    return {key: value for key, value in vars(record).items() if value is not None}


def _value(value: object) -> str:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        lines = (f"    {_encode(record)}" for record in value)
        return "[\n" + ",\n".join(lines) + "\n  ]"
    return _encode(value)
