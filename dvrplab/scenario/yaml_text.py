"""YAML as people mean it: `1e6` is a number, `8:30` and `no` are text, and a key comes once."""

import re
from typing import Any

import yaml

from sim import limits
from sim.errors import InputError

_MERGE, _TEXT = "tag:yaml.org,2002:merge", "tag:yaml.org,2002:str"
_NUMBERS = ("tag:yaml.org,2002:int", "tag:yaml.org,2002:float")
# Under these keys, 17.10 is a date or a name, and not 17.1.
_TEXT_KEY = re.compile(
    r"(sweep\.|baseline\.|variants\..+\.)?"
    r"(instance|description|date|baseline|columns\..+|read\.(sheet|ignore|where\..+)"
    r"|travel\.(distances|durations|osrm|streets)|published\.\w+|optimizer\.args)(\.\d+)*\."
)


class _Loader(yaml.SafeLoader):
    yaml_implicit_resolvers: dict[Any, Any] = {}


for _tag, _pattern in {
    "null": "~|null|Null|NULL|",
    "bool": "true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(0|[1-9][0-9_]{0,30})",
    "float": r"[-+]?((\d+\.\d*|\.\d+)([eE][-+]?\d+)?|\d+[eE][-+]?\d+)",
    "merge": "<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"({_pattern})$"), None)


def parse_yaml(text: str, where: object, under: str = "") -> tuple[Any, dict[str, int]]:
    """Return the document, and the line of each dotted key. It may be the value `under` a key."""
    try:
        _check_size(text, where)
        loader = _Loader(text)
        root = loader.get_single_node()
        lines: dict[str, int] = {}
        _note_keys(root, under and f"{under.strip().lower()}.", lines, where)
        return (None if root is None else loader.construct_document(root)), lines
    except InputError:
        raise
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        hint = "; indent with spaces" if "\\t" in str(error.problem) else ""
        raise InputError(
            f"{where}, line {line}: this is not valid YAML: {error.problem}{hint}"
        ) from None
    except (yaml.YAMLError, ValueError, LookupError, AttributeError) as error:  # from explicit tags
        raise InputError(
            f"{where}: this is not valid YAML: {' '.join(str(error).split())}"
        ) from None


def _check_size(text: str, where: object) -> None:
    """Measure the document with its aliases expanded, without expanding them."""
    anchored: dict[str | None, tuple[int, int]] = {}  # nodes and depth
    open_anchors: list[str | None] = []
    sizes = [(0, 0)]
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.CollectionStartEvent):
            open_anchors.append(event.anchor)
            sizes.append((1, 0))
            limits.at_most(len(open_anchors), limits.YAML_DEPTH, "levels of nesting", where)
            continue
        if isinstance(event, yaml.CollectionEndEvent):
            nodes, depth = sizes.pop()
            child = anchored[open_anchors.pop()] = (nodes, depth + 1)
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor in open_anchors:
                raise InputError(f"{where}: the alias *{event.anchor} is inside itself")
            child = anchored.get(event.anchor, (1, 0))
        else:
            child = (1, 0)
        sizes[-1] = (sizes[-1][0] + child[0], max(sizes[-1][1], child[1]))
        limits.at_most(sizes[-1][0], limits.YAML_NODES, "values, with aliases expanded,", where)
        limits.at_most(sizes[-1][1], limits.YAML_DEPTH, "levels of nesting", where)


def _note_keys(node: yaml.Node | None, prefix: str, lines: dict[str, int], where: object) -> None:
    if isinstance(node, yaml.ScalarNode):
        if node.tag in _NUMBERS and _TEXT_KEY.fullmatch(prefix):
            node.tag = _TEXT
    elif isinstance(node, yaml.SequenceNode):
        for index, item in enumerate(node.value):
            _note_keys(item, f"{prefix}{index}.", lines, where)
    elif isinstance(node, yaml.MappingNode):
        for key, value in node.value:
            name, line = f"{prefix}{key.value}".lower().replace("-", "_"), key.start_mark.line + 1
            if name in lines and key.tag != _MERGE:
                problem = f"{key.value} is already set on line {lines[name]}; keep one of them"
                raise InputError(f"{where}, line {line}: {problem}")
            lines[name] = line
            if key.tag in _NUMBERS and prefix.endswith(
                ("variants.", "where.", "types.", "depots.")
            ):
                key.tag = _TEXT
            _note_keys(value, f"{name}.", lines, where)
