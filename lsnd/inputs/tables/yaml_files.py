"""Reads YAML 1.2, and remembers the line of every key and list item.

Only true and false are booleans, so a port code such as NO stays text. So do dates, all keys, and
numbers such as +0.2, whose sign may mean a change.
"""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ruamel.yaml import YAML, MappingNode, Node, ScalarNode, SequenceNode
from ruamel.yaml.composer import MaxDepthExceededError
from ruamel.yaml.error import YAMLError

from lsnd.errors import Finding, InputError
from lsnd.inputs.limits import MAX_YAML_BYTES, MAX_YAML_DEPTH, MAX_YAML_VALUES
from lsnd.inputs.tables.text import decode, quoted, read_bytes

Location = tuple[str | int, ...]  # the keys and list positions that lead to a value

_TAG = "tag:yaml.org,2002:"
_TEXT_TAGS = {_TAG + name for name in ("str", "timestamp", "value")}
_NUMBER_TAGS = {_TAG + "int", _TAG + "float"}
_DATA_TAGS = {_TAG + name for name in ("null", "bool", "int", "float", "seq", "map")}
_TOO_DEEP = f"the nesting is deeper than the limit of {MAX_YAML_DEPTH}", "Flatten it"
_SYNTAX = "Indent with spaces, close every bracket, and put text that has : or # in quotation marks"
_REMEDIES = {"undefined alias": "Define it first, or write the value out", "another document": "Keep one"}


class Document(NamedTuple):
    content: object  # dicts, lists, text, numbers, booleans and None
    file: str
    lines: dict[Location, int]
    bracketed: Mapping[Location, str] = {}  # the text of each list in square brackets

    def line_of(self, location: Sequence[str | int]) -> int | None:
        """The line of a value, or else of the nearest thing that holds it."""
        holders = (tuple(location[:end]) for end in range(len(location), 0, -1))
        return next((self.lines[holder] for holder in holders if holder in self.lines), None)


def read_yaml(path: str | os.PathLike[str]) -> Document:
    """The file's one document, whose content is None if it is empty. Raises InputError."""
    document = Document(None, Path(path).name, {})
    text = decode(read_bytes(Path(path), MAX_YAML_BYTES), document.file)
    yaml = YAML(typ="safe", pure=True)
    yaml.max_depth = MAX_YAML_DEPTH + 1
    try:
        # YAML allows a tab between the words of a line, and ruamel.yaml does not.
        if (root := yaml.compose(text := re.sub(r"(?<=\S)[ \t]*\t", " ", text))) is None:
            return document
        _index(root, (), document)
        bracketed = {
            location: text[start : end - 1].partition("[")[2] for location, start, end in _brackets(root, ())
        }
        return document._replace(content=yaml.constructor.construct_document(root), bracketed=bracketed)
    except (YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        problem = str(getattr(error, "problem", None) or error).splitlines()[0]
        remedy = next((remedy for words, remedy in _REMEDIES.items() if words in problem), _SYNTAX)
        too_deep = isinstance(error, MaxDepthExceededError)
        fault = _TOO_DEEP if too_deep else (f"this is not valid YAML ({problem})", remedy)
        raise InputError(Finding(*fault, document.file, mark and mark.line + 1)) from None


def _index(node: Node, location: Location, document: Document) -> None:
    """Notes the lines under `node` and marks its keys as text. Following aliases holds them to the limits."""

    def refusal(cause: str, remedy: str, at: Node = node) -> InputError:
        return InputError(Finding(cause, remedy, document.file, at.start_mark.line + 1))

    if len(location) > MAX_YAML_DEPTH:
        raise refusal(*_TOO_DEEP)
    if len(document.lines) > MAX_YAML_VALUES:
        cause = f"with its aliases written out, the file is over the limit of {MAX_YAML_VALUES:,} values"
        raise refusal(cause, "Use ranges, or split it")
    if node.tag in _TEXT_TAGS or (node.tag in _NUMBER_TAGS and str(node.value).startswith("+")):
        node.tag = _TAG + "str"
    elif node.tag not in _DATA_TAGS:
        raise refusal(f"the tag {quoted(node.tag)} is not allowed", "Remove it")
    for position, item in enumerate(node.value if isinstance(node, SequenceNode) else ()):
        document.lines[*location, position] = item.start_mark.line + 1
        _index(item, (*location, position), document)
    after_comma, in_braces = None, isinstance(node, MappingNode) and node.flow_style
    for key, value in node.value if isinstance(node, MappingNode) else ():
        if not isinstance(key, ScalarNode):
            raise refusal("a key is not plain text", "Write a name before the colon", key)
        if key.value[:1].isdigit() and key.start_mark.index == after_comma:
            cause = f"the comma before {quoted(key.value)} cuts a number in two"
            raise refusal(cause, "Write it with a decimal point and no thousands separator", key)
        after_comma = value.end_mark.index + 1 if in_braces and value.tag in _NUMBER_TAGS else None
        if (*location, key.value) in document.lines:
            raise refusal(f"the key {quoted(key.value)} is a duplicate", "Keep one of the two", key)
        if key.tag != _TAG + "merge":
            key.tag = _TAG + "str"
        document.lines[*location, key.value] = key.start_mark.line + 1
        _index(value, (*location, key.value), document)


def _brackets(node: Node, location: Location) -> Iterator[tuple[Location, int, int]]:
    """Where each list in square brackets starts and ends in the text."""
    if isinstance(node, SequenceNode) and getattr(node, "flow_style", False):
        yield location, node.start_mark.index, node.end_mark.index
    for key, value in node.value if isinstance(node, MappingNode) else ():
        yield from _brackets(value, (*location, key.value))
