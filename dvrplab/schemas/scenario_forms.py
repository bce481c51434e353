"""Widening the scenario's schema from validated values to all the forms that people write."""

import math
import re
from collections.abc import Iterator
from typing import Any

from optim.registry import BUILT_IN

Schema = dict[str, Any]

# Pydantic leaves a bound under its own name where it follows a validator.
_BOUNDS = {
    "ge": ("minimum", max),
    "gt": ("exclusiveMinimum", max),
    "le": ("maximum", min),
    "lt": ("exclusiveMaximum", min),
    "min_length": ("minItems", max),
    "max_length": ("maxItems", min),
}
_ANNOTATIONS = ("title", "description", "default")
# Shares are text in YAML, and so is 1e6 to a tool that reads YAML 1.1.
_NUMBER = r"^ *[-+]?(\d+([ '_]\d{3})*([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)? *%? *$"
_YES_OR_NO = ("true", "false", "yes", "no", "on", "off")


def as_people_write(schema: Schema) -> Schema:
    sections = {"#": schema} | {f"#/$defs/{name}": rule for name, rule in schema["$defs"].items()}
    sections = {at: section for at, section in sections.items() if "properties" in section}
    # The keys are listed first, while each rule still has pydantic's plain shape.
    spellings = {at: dict(_keys(at, sections)) for at in sections}
    keys = schema["properties"]
    keys["optimizer"]["anyOf"] = [
        {"type": "string", "examples": list(BUILT_IN)},
        {"$ref": keys["optimizer"].pop("$ref")},
    ]
    for key in ("generate", "redraw"):
        keys[key]["anyOf"].append({"type": "boolean"})
    keys["sweep"]["propertyNames"] = {"pattern": f"^({'|'.join(spellings['#'])})$"}
    keys["variants"]["additionalProperties"] = {"anyOf": [{"$ref": "#"}, {"type": "null"}]}
    for at, section in sections.items():
        required = section.pop("required", [])
        section["properties"] = {
            key: _key_rule(rule, may_be_null=key not in required)
            for key, rule in section["properties"].items()
        }
        section["patternProperties"] = {f"^{key}$": rule for key, rule in spellings[at].items()}
        if required:
            section["allOf"] = [_needs(key) for key in required]
    return schema


def _any_case(word: str) -> str:
    """Return a pattern for a word as keys are compared. JSON Schema has no flag for this."""
    return "".join(
        f"[{sign}{sign.upper()}]" if sign.isalpha() else "[-_]" if sign == "_" else re.escape(sign)
        for sign in word
    )


def _needs(key: str) -> Schema:
    has_it = {"not": {"propertyNames": {"not": {"pattern": f"^{_any_case(key)}$"}}}}
    return {"anyOf": [{"required": [key]}, has_it]}


def _keys(at: str, sections: dict[str, Schema]) -> Iterator[tuple[str, Schema]]:
    """Yield a pattern for each plain or dotted key of a section, and the rule for its value."""
    for key, rule in sections[at]["properties"].items():
        yield _any_case(key), {"$ref": f"{at}/properties/{key}"}
        for inner, inner_rule in _keys_within(rule, sections):
            yield rf"{_any_case(key)}\.{inner}", inner_rule


def _keys_within(rule: Schema, sections: dict[str, Schema]) -> Iterator[tuple[str, Schema]]:
    for form in rule.get("anyOf", [rule]):
        if (at := form.get("$ref")) in sections:
            yield from _keys(at, sections)
            form = sections[at]
        named = form.get("additionalProperties", form.get("type") == "object")
        if isinstance(named, dict) and named.get("$ref") in sections:
            yield "[^.]+", {"anyOf": [named, {"type": "null"}]}
            yield from ((rf"[^.]+\.{key}", inner) for key, inner in _keys_within(named, sections))
        elif named is not False:
            yield ".+", {}


def _key_rule(rule: Schema, *, may_be_null: bool) -> Schema:
    about = {word: rule.pop(word) for word in _ANNOTATIONS if word in rule}
    forms = _forms(rule)
    if may_be_null and {"type": "null"} not in forms:
        forms.append({"type": "null"})
    return about | _either(forms)


def _either(forms: list[Schema]) -> Schema:
    return forms[0] if len(forms) == 1 else {"anyOf": forms}


def _forms(rule: Schema) -> list[Schema]:
    """Return each way to write a value that keeps a rule."""
    rule = _with_keywords(rule)
    if "anyOf" in rule:
        shared = {word: value for word, value in rule.items() if word != "anyOf"}
        bounds = {own: shared.pop(word) for own, (word, _) in _BOUNDS.items() if word in shared}
        return [
            form
            for choice in rule["anyOf"]
            for form in _forms(choice if choice == {"type": "null"} else choice | shared | bounds)
        ]
    kind = None if rule.keys() & {"enum", "const", "pattern"} else rule.get("type")
    if kind in ("number", "integer"):
        return [rule, _as_text(rule)]
    if kind == "string":
        return [rule | {"type": ["string", "number"]}]
    if kind == "boolean":
        return [rule, {"type": "string", "pattern": f"^({'|'.join(map(_any_case, _YES_OR_NO))})$"}]
    if kind == "array" and "items" in rule:
        items = _forms(rule["items"])
        return [*items, rule | {"items": _either(items)}]
    if kind == "object" and isinstance(named := rule.get("additionalProperties"), dict):
        return [rule | {"additionalProperties": _key_rule(dict(named), may_be_null=True)}]
    return [rule]


def _with_keywords(rule: Schema) -> Schema:
    rule = dict(rule)
    for own, (keyword, tighter) in _BOUNDS.items():
        if own in rule:
            bound = rule.pop(own)
            rule[keyword] = tighter(bound, rule[keyword]) if keyword in rule else bound
    return rule


def _as_text(rule: Schema) -> Schema:
    """Bounds hold for numbers alone, so patterns refuse the text that is plainly out of range."""
    least = max(rule.get(word, -math.inf) for word in ("minimum", "exclusiveMinimum"))
    most = min(rule.get(word, math.inf) for word in ("maximum", "exclusiveMaximum"))
    wrong = []
    if least >= 0:
        wrong.append("-[0.,]*[1-9].*")
    if least > 0 or rule.get("exclusiveMinimum") == 0:
        wrong.append("-?[0.,]+([eE].*| *%)?")
    if least >= 0.01:
        wrong.append(r"0*[.,]\d* *%")
    if least >= 1:
        wrong += [r"0*[.,]\d*", r"\d\d?([.,]\d*)? *%", r"\d([.,]\d*)?[eE]-0*[1-9].*"]
    if rule["type"] == "integer":
        wrong.append(r"\d*[.,]0*[1-9]\d*")
    if 0 < most < math.inf:
        wrong += [_above(math.ceil(most)), f"{_above(math.ceil(100 * most))} *%"]
        wrong.append(rf"[1-9][\d.,]*[eE]\+?{_above(len(str(math.ceil(most))) - 1)}")
    text: Schema = {"type": "string", "pattern": _NUMBER}
    return text | ({"not": {"pattern": rf"^ *\+?({'|'.join(wrong)}) *$"}} if wrong else {})


def _above(bound: int) -> str:
    """Return a pattern for the plain decimals above a whole number."""
    digits = str(bound)
    wholes = [rf"[1-9]\d{{{len(digits)},}}"] + [
        rf"{digits[:at]}[{int(digit) + 1}-9]\d{{{len(digits) - at - 1}}}"
        for at, digit in enumerate(digits)
        if digit != "9"
    ]
    return rf"0*(({'|'.join(wholes)})([.,]\d*)?|{digits}[.,]0*[1-9]\d*)"
