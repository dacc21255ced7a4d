"""The two classes of the package."""

from collections.abc import Iterable
from typing import Any, AnyStr, TypeAlias, Unpack, overload

from . import _native
from ._columns import ArrowColumn, apply
from ._options import Options, with_defaults

_List: TypeAlias = list[str] | list[bytes] | list[str | None] | list[bytes | None]


def _repr(name: str, source: object, options: Options) -> str:
    return f"{name}({source!r}{''.join(f', {key}={value!r}' for key, value in options.items())})"


class Regex:
    """A compiled pattern.

    Each method takes a str, bytes, a list of those, or a column of PyArrow, Polars or pandas, and
    gives a result of the same kind. A missing row gives a missing result. Searches release the GIL,
    and threads may share a regex.

    A bad pattern raises ValueError, and a column that holds no strings raises TypeError.
    """

    def __init__(self, pattern: str, **options: Unpack[Options]) -> None:
        self._native = _native.Regex(pattern, with_defaults(options))
        self._pattern, self._options = pattern, options
        self._names = self._native.group_names()

    @property
    def pattern(self) -> str:
        """The pattern, as it was given."""
        return self._pattern

    @property
    def group_names(self) -> list[str]:
        """The name of each group from group 1 on. One without a name goes by its number."""
        return [name or str(number) for number, name in enumerate(self._names)][1:]

    def __repr__(self) -> str:
        return _repr("Regex", self._pattern, self._options)

    def __getstate__(self) -> tuple[str, Options]:
        return self._pattern, self._options

    def __setstate__(self, state: tuple[str, Options]) -> None:
        Regex.__init__(self, state[0], **state[1])

    @overload
    def is_match(self, x: str | bytes) -> bool: ...
    @overload
    def is_match(self, x: _List) -> list[bool | None]: ...
    @overload
    def is_match(self, x: ArrowColumn) -> Any: ...
    def is_match(self, x: object) -> Any:
        """Whether the pattern matches anywhere in each row."""
        return apply(self._native.is_match, x)

    @overload
    def count(self, x: str | bytes) -> int: ...
    @overload
    def count(self, x: _List) -> list[int | None]: ...
    @overload
    def count(self, x: ArrowColumn) -> Any: ...
    def count(self, x: object) -> Any:
        """The number of matches in each row. They do not overlap."""
        return apply(self._native.count, x)

    @overload
    def extract(self, x: AnyStr, group: int | str = 1) -> AnyStr | None: ...
    @overload
    def extract(
        self, x: list[AnyStr] | list[AnyStr | None], group: int | str = 1
    ) -> list[AnyStr | None]: ...
    @overload
    def extract(self, x: ArrowColumn, group: int | str = 1) -> Any: ...
    def extract(self, x: object, group: int | str = 1) -> Any:
        """The text of a group, by its number or its name, in the first match of each row.

        Group 0 is the whole match. The result is missing where the group takes no part in a match.
        A group that the pattern does not have raises IndexError.
        """
        number = self._number_of(group)
        return apply(lambda column: self._native.extract(column, number), x)

    @overload
    def extract_groups(self, x: AnyStr) -> dict[str, AnyStr | None] | None: ...
    @overload
    def extract_groups(
        self, x: list[AnyStr] | list[AnyStr | None]
    ) -> list[dict[str, AnyStr | None] | None]: ...
    @overload
    def extract_groups(self, x: ArrowColumn) -> Any: ...
    def extract_groups(self, x: object) -> Any:
        """All groups of the first match of each row, by their `group_names`.

        They come as a struct in a column, and otherwise as a dict. A row without a match has none.
        """
        names = self.group_names
        if not names:
            raise ValueError(f"{self!r} has no groups; extract(x, 0) gives the whole match")
        return apply(lambda column: self._native.extract_groups(column, names), x)

    @overload
    def replace_all(self, x: AnyStr, replacement: str | bytes) -> AnyStr: ...
    @overload
    def replace_all(
        self, x: list[AnyStr] | list[AnyStr | None], replacement: str | bytes
    ) -> list[AnyStr | None]: ...
    @overload
    def replace_all(self, x: ArrowColumn, replacement: str | bytes) -> Any: ...
    def replace_all(self, x: object, replacement: str | bytes) -> Any:
        """Each row with every match replaced.

        In `replacement`, `$1`, `${1}` and `${name}` stand for groups, and `$$` for a dollar sign.
        """
        template = replacement.encode() if isinstance(replacement, str) else replacement
        return apply(lambda column: self._native.replace_all(column, template), x)

    def _number_of(self, group: int | str) -> int:
        if isinstance(group, str) and group in self.group_names:
            return self.group_names.index(group) + 1
        if isinstance(group, int) and 0 <= group < len(self._names):
            return group
        raise IndexError(f"{self!r} has no group {group!r}")


class RegexSet:
    """Several patterns that are searched together, to learn which of them match.

    It takes the same options and columns as a Regex.
    """

    def __init__(self, patterns: Iterable[str], **options: Unpack[Options]) -> None:
        if isinstance(patterns, str):
            raise TypeError("expected a list of patterns, not one str")
        self._patterns, self._options = list(patterns), options
        self._native = _native.RegexSet(self._patterns, with_defaults(options))

    @property
    def patterns(self) -> list[str]:
        """The patterns, as they were given."""
        return list(self._patterns)

    def __len__(self) -> int:
        return len(self._patterns)

    def __repr__(self) -> str:
        return _repr("RegexSet", self._patterns, self._options)

    def __getstate__(self) -> tuple[list[str], Options]:
        return self._patterns, self._options

    def __setstate__(self, state: tuple[list[str], Options]) -> None:
        RegexSet.__init__(self, state[0], **state[1])

    @overload
    def is_match(self, x: str | bytes) -> bool: ...
    @overload
    def is_match(self, x: _List) -> list[bool | None]: ...
    @overload
    def is_match(self, x: ArrowColumn) -> Any: ...
    def is_match(self, x: object) -> Any:
        """Whether any pattern matches in each row."""
        return apply(self._native.is_match, x)

    @overload
    def matches(self, x: str | bytes) -> list[int]: ...
    @overload
    def matches(self, x: _List) -> list[list[int] | None]: ...
    @overload
    def matches(self, x: ArrowColumn) -> Any: ...
    def matches(self, x: object) -> Any:
        """For each row, the numbers of the patterns that match, from 0 and in ascending order."""
        return apply(self._native.matches, x)
