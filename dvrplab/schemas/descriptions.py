"""The docstrings of a scenario's keys. Pydantic would read them from the source at every start."""

import ast
import inspect
from collections import ChainMap
from itertools import pairwise
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from dvrplab.scenario.values import Section


class WithDocstrings(GenerateJsonSchema):
    def model_schema(self, schema: Any) -> dict[str, Any]:
        found, model = super().model_schema(schema), schema["cls"]
        texts = ChainMap(*[_docstrings(own) for own in model.__mro__ if issubclass(own, Section)])
        for key, text in texts.items():
            if text:
                found["properties"][key].setdefault("description", text)
        return found


def _docstrings(model: type[BaseModel]) -> dict[str, str]:
    [definition] = ast.parse(inspect.getsource(model)).body
    found = {}
    for lines in pairwise([*ast.iter_child_nodes(definition), None]):
        match lines:
            case ast.AnnAssign(ast.Name(key)), ast.Expr(ast.Constant(str(text))):
                found[key] = inspect.cleandoc(text)
            case ast.AnnAssign(ast.Name(key)), _:
                found[key] = ""
    return found
