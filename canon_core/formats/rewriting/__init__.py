"""Give a file back as it came, without its repeats or with a key on each record."""

from canon_core.formats.rewriting.files import rewrite
from canon_core.formats.rewriting.verdicts import Verdict

__all__ = ["Verdict", "rewrite"]
