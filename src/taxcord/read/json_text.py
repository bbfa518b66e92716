"""JSON of any depth. Auspice nests its objects as deeply as the tree is."""

import json
import re
from typing import Any

from taxcord.model.errors import InputError

_BLANKS = re.compile(r"[ \t\n\r]*")
_DECODER = json.JSONDecoder(strict=False)


def parse_json(text: bytes, file: str, *, any_depth: bool = True) -> Any:
    try:
        try:
            return json.loads(text, strict=False)
        except RecursionError:
            if not any_depth:
                raise
            return _parse_with_a_stack(text.decode())
    except json.JSONDecodeError as error:
        raise InputError(f"is not valid JSON: {error.msg}", file, error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError("is nested too deeply, or holds too long a number", file) from None


def _parse_with_a_stack(text: str) -> Any:
    """The standard decoder, which recurses, is left with the strings and numbers."""
    top: list[Any] = []
    stack: list[Any] = [top]
    position = 0

    def peek() -> str:
        nonlocal position
        blanks = _BLANKS.match(text, position)
        position = blanks.end() if blanks else position
        return text[position : position + 1]

    def expect(mark: str, width: int = 1) -> None:
        nonlocal position
        if peek() != mark:
            raise json.JSONDecodeError(f"Expecting {mark or 'the end'}", text, position)
        position += width

    while len(stack) > 1 or not top:
        holder, key = stack[-1], None
        if holder is not top and peek() == ("}" if isinstance(holder, dict) else "]"):
            stack.pop()
            position += 1
            continue
        if holder:
            expect(",")
        if isinstance(holder, dict):
            expect('"', width=0)
            key, position = _DECODER.raw_decode(text, position)
            expect(":")
        value: Any
        if (mark := peek()) in ("{", "["):
            value, position = {} if mark == "{" else [], position + 1
            stack.append(value)
        else:
            value, position = _DECODER.raw_decode(text, position)
        if key is None:
            holder.append(value)
        else:
            holder[key] = value
    expect("")
    return top[0]
