"""The searches of Regex and RegexSet for the columns of a Spark DataFrame, as Arrow UDFs.

    from nerode import spark as nr

    logs.where(nr.is_match("line", r"\\b5\\d\\d\\b")).select(nr.extract("line", r"GET (\\S+)"))

Each function takes a column or its name, and a pattern or a compiled regex, which is how options
are given. Patterns are checked on the driver, and compiled once in each worker process. The package
must be installed on the workers.
"""

import pickle
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import pyarrow as pa
from pyspark.sql import Column
from pyspark.sql import types as sql
from pyspark.sql.pandas.functions import ArrowUDFType, arrow_udf
from pyspark.sql.pandas.types import to_arrow_type

from ._regex import Regex, RegexSet

__all__ = ["count", "extract", "extract_groups", "is_match", "matches", "replace_all"]


def is_match(column: Column | str, pattern: str | Regex | Iterable[str] | RegexSet) -> Column:
    """Whether the pattern, or any of a list, matches anywhere in each row."""
    compiled = _regex(pattern) if isinstance(pattern, str | Regex) else _set(pattern)
    return _call(column, sql.BooleanType(), compiled, "is_match")


def count(column: Column | str, pattern: str | Regex) -> Column:
    """The number of matches in each row."""
    return _call(column, sql.LongType(), _regex(pattern), "count")


def extract(
    column: Column | str, pattern: str | Regex, group: int | str = 1, *, binary: bool = False
) -> Column:
    """A group of the first match, or null. Set `binary` if the column is."""
    return _call(column, _text(binary), _regex(pattern), "extract", group, binary=binary)


def extract_groups(column: Column | str, pattern: str | Regex, *, binary: bool = False) -> Column:
    """All groups of the first match as a struct, or null. Set `binary` if the column is."""
    regex = _regex(pattern)
    fields = [sql.StructField(name, _text(binary)) for name in regex.group_names]
    return _call(column, sql.StructType(fields), regex, "extract_groups", binary=binary)


def replace_all(
    column: Column | str, pattern: str | Regex, replacement: str | bytes, *, binary: bool = False
) -> Column:
    """Each row with every match replaced. Set `binary` if the column is."""
    return _call(column, _text(binary), _regex(pattern), "replace_all", replacement, binary=binary)


def matches(column: Column | str, patterns: Iterable[str] | RegexSet) -> Column:
    """For each row, an array of the numbers of the patterns that match."""
    return _call(column, sql.ArrayType(sql.IntegerType()), _set(patterns), "matches")


def _regex(pattern: str | Regex) -> Regex:
    return pattern if isinstance(pattern, Regex) else Regex(pattern)


def _set(patterns: Iterable[str] | RegexSet) -> RegexSet:
    return patterns if isinstance(patterns, RegexSet) else RegexSet(patterns)


def _text(is_binary: bool) -> sql.DataType:
    return sql.BinaryType() if is_binary else sql.StringType()


@lru_cache(maxsize=256)
def _compiled(pickled: bytes) -> Any:
    """Spark sends a UDF anew with each task, so only the module can keep a regex for the next."""
    return pickle.loads(pickled)


def _call(
    column: Column | str,
    result_type: sql.DataType,
    regex: Regex | RegexSet,
    method: str,
    *arguments: object,
    binary: bool = True,
) -> Column:
    # A wrong argument should fail here, and not in every task. Every pattern can search bytes.
    getattr(regex, method)([b"" if binary else ""], *arguments)
    pickled = pickle.dumps(regex)

    def search(rows: pa.Array) -> pa.Array:
        is_large = rows.type in (pa.large_string(), pa.large_binary())
        arrow_type = to_arrow_type(result_type, prefers_large_types=is_large)
        return getattr(_compiled(pickled), method)(rows, *arguments).cast(arrow_type)

    search.__name__ = method
    return arrow_udf(search, result_type, ArrowUDFType.SCALAR)(column)
