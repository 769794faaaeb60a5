"""Reads YAML safely, and remembers where everything stood.

    data = read_yaml(path)      # dicts, lists, text, numbers, booleans and None
    line_of(data, "axes")       # the line of a mapping's key or a list's index, or None

Scalars follow YAML 1.2: only true and false are booleans, so NO, ON and NA stay text, as do dates
and 1:30; 1e3 is a number, and 010 is ten. Keys are always text.
"""

import os
import re
from pathlib import Path
from typing import Any

import yaml

from lsnd.errors import Finding, InputError
from lsnd.inputs.limits import MAX_YAML_BYTES, MAX_YAML_DEPTH, MAX_YAML_VALUES
from lsnd.inputs.tables.text import decode, quoted, read_bytes

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}|[-+]?[0-9]{1,3}(_[0-9]{3}){1,5}")
_FLOAT = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NOT_FINITE = re.compile(r"[-+]?\.(inf|nan)", re.IGNORECASE)
_TEXT_TAGS = ("!", "tag:yaml.org,2002:str")
_TOO_DEEP = f"the nesting is deeper than the limit of {MAX_YAML_DEPTH}", "Flatten it"


class YamlMapping(dict[str, Any]):
    def __init__(self) -> None:
        super().__init__()
        self.lines: dict[str, int] = {}


class YamlList(list[Any]):
    def __init__(self) -> None:
        super().__init__()
        self.lines: dict[int, int] = {}


def line_of(container: object, key: str | int) -> int | None:
    lines: dict[str | int, int] = getattr(container, "lines", {})
    return lines.get(key)


def read_yaml(path: str | os.PathLike[str]) -> object:
    """The file's one document; None if it is empty. Raises InputError."""
    file = Path(path).name
    text = decode(read_bytes(Path(path), MAX_YAML_BYTES), file)
    try:
        return _Builder(text, file).document()
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or "it holds a control character"
        if "nesting depth" in problem:  # The parser looks ahead, and can meet its own limit before ours.
            raise InputError(Finding(*_TOO_DEEP, file, mark and mark.line + 1)) from None
        remedy = "Indent with spaces, close every bracket, and put text that has : or # in quotation marks"
        raise InputError(
            Finding(f"this is not valid YAML ({problem})", remedy, file, mark and mark.line + 1)
        ) from None


class _Builder:
    """Builds values from the parser's events, so that no tag is ever run and limits apply as it goes."""

    def __init__(self, text: str, file: str) -> None:
        self._events = yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        self._file = file
        self._anchors: dict[str, tuple[object, int, int]] = {}  # value, size, height
        self._size = 0  # values so far, with aliases written out
        self._deepest = 0

    def document(self) -> object:
        values: list[object] = []
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                if values:
                    raise self._refusal(event, "the file holds a second document", "Keep one")
                values.append(self._value(next(self._events), depth=0))
        return values[0] if values else None

    def _value(self, event: Any, depth: int) -> object:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                cause = f"the alias {quoted(event.anchor)} names nothing complete above it"
                raise self._refusal(event, cause, "Define it first, or write the value out")
            value, size, height = self._anchors[event.anchor]
            self._count(event, size, depth + height)
            return value
        if event.tag is not None and event.tag not in _TEXT_TAGS:
            raise self._refusal(event, f"the tag {quoted(event.tag)} is not allowed", "Remove it")
        size_before, deepest_before, self._deepest = self._size, self._deepest, depth
        self._count(event, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style or event.tag else _scalar(event.value)
        else:
            value = self._list(depth) if isinstance(event, yaml.SequenceStartEvent) else self._mapping(depth)
        if event.anchor:
            self._anchors[event.anchor] = value, self._size - size_before, self._deepest - depth
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _list(self, depth: int) -> YamlList:
        items = YamlList()
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.lines[len(items)] = _line(event)
            items.append(self._value(event, depth + 1))
        return items

    def _mapping(self, depth: int) -> YamlMapping:
        mapping, own = YamlMapping(), set()
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self._refusal(event, "a key is not plain text", "Write a name before the colon")
            key: str = event.value
            if key in own:
                raise self._refusal(event, f"the key {quoted(key)} is a duplicate", "Keep one of the two")
            own.add(key)
            value = self._value(next(self._events), depth + 1)
            if key == "<<" and not event.style:
                self._merge(event, value, mapping)
            else:
                mapping[key], mapping.lines[key] = value, _line(event)
        return mapping

    def _merge(self, event: Any, sources: object, mapping: YamlMapping) -> None:
        for source in sources if isinstance(sources, list) else [sources]:
            if not isinstance(source, YamlMapping):
                raise self._refusal(event, "<< can only merge mappings", "Write the values out")
            for key in source:
                mapping.setdefault(key, source[key])
                mapping.lines.setdefault(key, source.lines[key])

    def _count(self, event: Any, size: int, depth: int) -> None:
        self._size += size
        self._deepest = max(self._deepest, depth)
        if depth > MAX_YAML_DEPTH:
            raise self._refusal(event, *_TOO_DEEP)
        if self._size > MAX_YAML_VALUES:
            cause = f"with its aliases written out, the file is over the limit of {MAX_YAML_VALUES:,} values"
            raise self._refusal(event, cause, "Use ranges, or split it")

    def _refusal(self, event: Any, cause: str, remedy: str) -> InputError:
        return InputError(Finding(cause, remedy, self._file, _line(event)))


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _scalar(text: str) -> object:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _INTEGER.fullmatch(text):
        return int(text)
    if _FLOAT.fullmatch(text):
        return float(text)
    return float(text.replace(".", "")) if _NOT_FINITE.fullmatch(text) else text
