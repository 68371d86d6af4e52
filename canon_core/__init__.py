"""Exact, permanent keys for labelled graphs, molecules and trees.

The names in `__all__` are the public library. The modules behind them are private.
"""

from canon_core.batch import canonical_keys
from canon_core.canonical import CanonicalForm, canonize
from canon_core.chem import Molecule
from canon_core.errors import BudgetExceeded, CanonError, InvalidInput, TooLarge, Unsupported
from canon_core.formats import Record, read
from canon_core.fragments import Fragment, Fragments, find_fragments
from canon_core.graph import Graph
from canon_core.isomorphism import Comparison, compare
from canon_core.limits import Limits
from canon_core.methods.kelley import KelleyOrder, kelley_order
from canon_core.methods.scott import ScottTrace, scott_trace
from canon_core.methods.trofimov import TrofimovWeights, trofimov_weights
from canon_core.methods.verdict import METHODS, Verdict, compare_by
from canon_core.search import SearchNode, SearchResult, SearchStats, SearchTree, Strategy, search
from canon_core.symmetry import Automorphisms, automorphisms
from canon_core.trace import decode
from canon_core.trees.cipher import Stage, TreeCipher, tree_cipher

__all__ = [
    "METHODS",
    "Automorphisms",
    "BudgetExceeded",
    "CanonError",
    "CanonicalForm",
    "Comparison",
    "Fragment",
    "Fragments",
    "Graph",
    "InvalidInput",
    "KelleyOrder",
    "Limits",
    "Molecule",
    "Record",
    "ScottTrace",
    "SearchNode",
    "SearchResult",
    "SearchStats",
    "SearchTree",
    "Stage",
    "Strategy",
    "TooLarge",
    "TreeCipher",
    "TrofimovWeights",
    "Unsupported",
    "Verdict",
    "automorphisms",
    "canonical_keys",
    "canonize",
    "compare",
    "compare_by",
    "decode",
    "find_fragments",
    "kelley_order",
    "read",
    "scott_trace",
    "search",
    "tree_cipher",
    "trofimov_weights",
]
