"""JSON as a stream of YAML events, so that one builder checks both formats.

A YAML parser alone will not do: it refuses surrogate pairs, long keys and some tabs, all valid in JSON.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

import yaml

_TOKEN = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"|[{}\[\]\n]|[^\s,:{}\[\]]+')


def json_events(text: str) -> Iterator[Any]:
    """The events of `text`, which must be valid JSON. Marks hold only the line."""
    mark: Any = yaml.Mark("", 0, 0, 0, None, 0)
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == '"':
            value = json.loads(token) if "\\" in token else token[1:-1]
            yield yaml.ScalarEvent(None, None, (False, True), value, mark, mark, '"')
        elif token == "\n":
            mark = yaml.Mark("", 0, mark.line + 1, 0, None, 0)
        elif token == "{":
            yield yaml.MappingStartEvent(None, None, True, mark, mark, False)
        elif token == "[":
            yield yaml.SequenceStartEvent(None, None, True, mark, mark, False)
        elif token == "}":
            yield yaml.MappingEndEvent(mark, mark)
        elif token == "]":
            yield yaml.SequenceEndEvent(mark, mark)
        else:
            yield yaml.ScalarEvent(None, None, (True, False), "~" if token == "null" else token, mark, mark)
