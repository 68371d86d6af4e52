"""The dictionary of attributes that networkx writes after an edge, in Python's spelling or JSON."""

import ast
from typing import Any

from canon_core.errors import InvalidInput
from canon_core.formats.records import quoted
from canon_core.formats.text.jsontext import load_json
from canon_core.limits import Limits

_MAX_LENGTH = 100_000  # Python's parser is not made for more
_CONSTANTS = {"nan": float("nan"), "inf": float("inf"), "True_": True, "False_": False}


def attributes_in(text: str, limits: Limits) -> dict[str, Any]:
    if text == "{}":
        return {}
    try:
        value = load_json(text, limits)
    except InvalidInput:
        try:
            tree = ast.parse(text, mode="eval") if len(text) < _MAX_LENGTH else None
            value = tree and ast.literal_eval(_WithoutNumPy().visit(tree))
        except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
            value = None
    if not isinstance(value, dict):
        raise InvalidInput(f"cannot read the attributes {quoted(text)}")
    return value


class _WithoutNumPy(ast.NodeTransformer):
    """Puts the plain value for `np.float64(1.5)`, `np.True_` and `array([1, 2])`. Nothing runs."""

    def visit_Call(self, node: ast.Call) -> Any:
        name = ast.unparse(node.func)
        is_value = name == "array" or name.startswith(
            ("np.float", "np.int", "np.uint", "np.str", "np.bool")
        )
        return self.visit(node.args[0]) if is_value and len(node.args) == 1 else node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        is_known = node.attr in _CONSTANTS and ast.unparse(node.value) == "np"
        return ast.Constant(_CONSTANTS[node.attr]) if is_known else node

    def visit_Name(self, node: ast.Name) -> ast.AST:
        return ast.Constant(_CONSTANTS[node.id]) if node.id in ("nan", "inf") else node
