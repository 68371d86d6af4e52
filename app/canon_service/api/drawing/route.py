"""The route that draws a structure."""

from canon_service.api.drawing import picture
from canon_service.api.routes.structures import ONE_STRUCTURE, add_operation
from canon_service.api.routing import SchemesRouter
from canon_service.operations import Operation

router = SchemesRouter("Structures")

_DRAW = Operation(picture.draw, picture.DrawRequest, picture.DrawAnswer)
_MARKED = {"graph": {"edges": [["a", "b"]]}, "notes": [["a", "1"]], "colours": [["b", "#ffd98a"]]}

add_operation(router, "draw", _DRAW, {**ONE_STRUCTURE, "marked": _MARKED})
