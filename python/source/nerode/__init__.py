"""Fast, linear-time regexes for strings, lists and columns.

>>> from nerode import Regex
>>> Regex(r"id=(\\d+)").extract(["id=7", "none", None], 1)
['7', None, None]
"""

from ._options import Options
from ._regex import Regex, RegexSet

__all__ = ["Options", "Regex", "RegexSet"]
