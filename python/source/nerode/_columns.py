"""Giving a result the kind of its argument. No library is imported that the caller has not."""

import sys
from collections.abc import Callable
from typing import Any, Protocol, TypeAlias


class ArrowArray(Protocol):
    def __arrow_c_array__(self, requested_schema: Any = None) -> tuple[object, object]: ...


class ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


ArrowColumn: TypeAlias = ArrowArray | ArrowStream
Search: TypeAlias = Callable[[object], Any]


def _is(value: object, library: str, *classes: str) -> bool:
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, c) for c in classes))


def apply(search: Search, x: Any) -> Any:
    """Runs `search`, which takes a list or an Arrow column, on anything that a user may pass."""
    if x is None or isinstance(x, str | bytes):
        return search([x])[0]
    if isinstance(x, tuple):
        return tuple(search(list(x)))
    if _is(x, "pandas", "Series", "Index"):
        return _apply_to_pandas(search, x)
    if _is(x, "polars", "Series"):
        import polars as pl

        if x.dtype == pl.Object:
            # Polars would export the objects' addresses, as binary.
            raise TypeError("expected a column of strings or binary, not of Object")
        # Polars exports a column of nothing but nulls in a form that Arrow does not allow.
        return pl.Series(search(x.cast(pl.String) if x.dtype == pl.Null else x)).alias(x.name)
    result = search(x)
    if _is(x, "pyarrow", "Array"):
        return sys.modules["pyarrow"].array(result)
    if _is(x, "pyarrow", "ChunkedArray"):
        return sys.modules["pyarrow"].chunked_array(result)
    return result


def _apply_to_pandas(search: Search, x: Any) -> Any:
    import pandas as pd
    import pyarrow as pa

    try:
        column = pa.array(x, from_pandas=True)
    except (pa.ArrowInvalid, pa.ArrowTypeError) as error:
        raise TypeError(f"expected a column of strings or binary: {error}") from error
    result = apply(search, column)
    values = pd.arrays.ArrowExtensionArray(result)
    if isinstance(x.dtype, pd.StringDtype) and result.type in (pa.string(), pa.large_string()):
        values = x.dtype.__from_arrow__(result)
    if isinstance(x, pd.Index):
        return pd.Index(values, name=x.name)
    return pd.Series(values, index=x.index, name=x.name)
