"""Does a structure contain a smaller one? A library's matcher decides, and no key depends on it.

A search has two steps. Each structure and each query has a screen of bits, and a structure can
contain the query only if it has every bit that the query has. The few that pass are then matched.
"""

from canon_core.chem import rdkit_version
from canon_core.graph import Graph
from canon_core.levels import Structure
from canon_core.substructure.forms import SCREEN_BITS, Query, SearchForm
from canon_core.substructure.graphs import GraphQuery, graph_form

__all__ = ["SCREEN_BITS", "Query", "SearchForm", "form_version", "query_for", "search_form"]

_REVISION = 1  # of this package's screens and packed forms: raise it with any change to them


def form_version() -> str:
    """What makes the search forms here. Those of another version must be made again."""
    return f"{_REVISION}/{rdkit_version()}"


def search_form(structure: Structure) -> SearchForm:
    if isinstance(structure, Graph):
        return graph_form(structure)
    from canon_core.substructure.molecules import molecule_form

    return molecule_form(structure)


def query_for(structure: Structure | str) -> Query:
    """The query for a structure, or for a SMARTS given as text."""
    if isinstance(structure, Graph):
        return GraphQuery(structure)
    from canon_core.substructure.molecules import MoleculeQuery

    return MoleculeQuery(structure)
