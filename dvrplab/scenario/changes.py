"""Laying dotted keys over a scenario, for `--set`, sweeps and variants alike."""

from collections.abc import Iterable, Mapping
from typing import Any

from dvrplab.scenario.yaml_text import parse_yaml
from sim.errors import InputError

_FILES = ("instance", "forecast.history")  # in YAML, a pattern's * would begin an alias
_BUDGETS = ("evaluations", "seconds")
# Their keys are names or dotted keys themselves, and an optimizer's options are its own affair.
_FLAT = ("sweep", "variants", "baseline", "optimizer", "where")
_RIVALS = {
    "instance": "generate",
    "generate": "instance",
    "evaluations": "seconds",
    "seconds": "evaluations",
    "n_ts": "slice_length",
    "slice_length": "n_ts",
}


def plain_key(key: object) -> str:
    return str(key).strip().lower().replace("-", "_")


def parse_settings(texts: Iterable[str]) -> dict[str, Any]:
    """Read `key=value` pairs, with each value as in YAML."""
    settings = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals or not key.strip():
            raise InputError(f"--set {text}: write it as key=value, such as t_co=0.7")
        is_plain = value.strip() in (",", ".") or plain_key(key) in _FILES
        settings[key] = value.strip() if is_plain else parse_yaml(value, f"--set {key}", key)[0]
    return settings


def changed(base: Mapping[str, Any], changes: Mapping[Any, Any]) -> dict[str, Any]:
    """Return `base` with the changes merged in. A null takes a key away."""
    return _merged(base, _nested(changes, ""), "")


def _nested(changes: Mapping[Any, Any], section: str) -> dict[str, Any]:
    """Turn dotted keys into sections, and spell every key in lower case."""
    nested: dict[str, Any] = {}
    for key, value in changes.items():
        name = str(key) if section in ("variants", "where") else plain_key(key)
        if section not in _FLAT and "." in name:
            name, value = name.partition(".")[0], {str(key).partition(".")[2]: value}
        if section == "variants" and value is None:
            value = {}
        elif not section and name == "optimizer" and not isinstance(value, Mapping | None):
            value = {"name": value}
        elif not section and name in ("generate", "redraw") and isinstance(value, bool):
            value = {} if value else None
        if section not in _FLAT:
            value = _nested_value(value, name)
        earlier = nested.get(name)
        if isinstance(earlier, dict) and isinstance(value, dict):
            value = _joined(earlier, value)
        nested[name] = value
    return nested


def _nested_value(value: Any, section: str) -> Any:
    if isinstance(value, list):
        return [_nested_value(item, section) for item in value]
    return _nested(value, section) if isinstance(value, Mapping) else value


def _joined(first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    both = (k for k in second if isinstance(first.get(k), dict) and isinstance(second[k], dict))
    return first | second | {key: _joined(first[key], second[key]) for key in both}


def _merged(base: Mapping[str, Any], changes: dict[str, Any], section: str) -> dict[str, Any]:
    result = dict(base)
    if (
        section == "optimizer"
        and "name" in base
        and changes.get("name", base["name"]) != base["name"]
    ):
        result = {
            key: base[key] for key in _BUDGETS if key in base
        }  # the rest was not for this one
    for key, value in changes.items():
        if value is None:
            result.pop(key, None)
            continue
        if section in ("", "optimizer") and key in _RIVALS and _RIVALS[key] not in changes:
            result.pop(_RIVALS[key], None)
        if isinstance(value, dict) and section not in _FLAT:
            earlier = result.get(key)
            value = _merged(earlier if isinstance(earlier, dict) else {}, value, key)
        result[key] = value
    return result
