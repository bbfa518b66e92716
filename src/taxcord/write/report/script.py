"""The page's ES modules, linked into one inline script.

A page that is one file cannot import from others, and a bundler would make installing need Node.
So the modules keep to a plain part of the syntax: named imports from relative paths, and `export`
before a `const`, `function` or `class`.
"""

import posixpath
import re
from collections.abc import Callable
from graphlib import TopologicalSorter

_IMPORT = re.compile(r'^import (\{[\w\s,]*\}) from "(\.[\w./]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|class|(?:async )?function\*?) (\w+))", re.MULTILINE)
_UNLINKED = re.compile(r"^(?:import|export)\b.*", re.MULTILINE)


def link_modules(entry: str, read: Callable[[str], str]) -> str:
    """Each module that `entry` needs gets a scope of its own, and runs after those it imports."""
    sources, needs, waiting = dict[str, str](), dict[str, list[str]](), [entry]
    while waiting:
        if (name := waiting.pop()) not in sources:
            sources[name] = read(name)
            needs[name] = [_resolve(name, path) for _, path in _IMPORT.findall(sources[name])]
            waiting += needs[name]
    order = TopologicalSorter(needs).static_order()
    return "const linkedModules = {};\n" + "".join(_scoped(name, sources[name]) for name in order)


def _resolve(importer: str, path: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(importer), path))


def _scoped(name: str, source: str) -> str:
    def bind(found: re.Match[str]) -> str:
        names = re.sub(r"\sas\s", ": ", found[1])
        return f'const {names} = linkedModules["{_resolve(name, found[2])}"];'

    body = _EXPORT.sub("", _IMPORT.sub(bind, source))
    if unlinked := _UNLINKED.search(body):
        raise ValueError(f"{name}: cannot link {unlinked[0]!r}")
    exported = ", ".join(_EXPORT.findall(source))
    return f'{{\n{body}linkedModules["{name}"] = {{ {exported} }};\n}}\n'
