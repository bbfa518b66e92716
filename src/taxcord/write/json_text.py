"""Versioned JSON, laid out to be read as well as parsed."""

import json
from collections.abc import Mapping


def format_json(fields: Mapping[str, object]) -> str:
    """One key a line, or one item a line where the value is a list of records."""
    items = {"schema_version": 1, **fields}.items()
    return "{\n" + ",\n".join(f'  "{key}": {_value(value)}' for key, value in items) + "\n}\n"


def given_fields(record: object) -> dict[str, object]:
    """A record's fields as JSON shows them: those that are None are left out."""
    return {key: value for key, value in vars(record).items() if value is not None}


def _value(value: object) -> str:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        lines = (f"    {json.dumps(record, ensure_ascii=False)}" for record in value)
        return "[\n" + ",\n".join(lines) + "\n  ]"
    return json.dumps(value, ensure_ascii=False)
