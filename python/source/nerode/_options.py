"""The keyword arguments of Regex and RegexSet."""

from typing import TypedDict


class Options(TypedDict, total=False):
    """Those of RegexBuilder in Rust. Only `unicode` and `perl` are on by default."""

    case_insensitive: bool
    crlf: bool
    dfa_size_limit: int
    dot_matches_new_line: bool
    ignore_whitespace: bool
    line_terminator: int
    literal: bool
    longest: bool
    multi_line: bool
    nest_limit: int
    octal: bool
    perl: bool
    size_limit: int
    swap_greed: bool
    unicode: bool
    whole_lines: bool
    whole_words: bool
    within_lines: bool


def with_defaults(options: Options) -> Options:
    """Turns `perl` on, unless `longest` is asked for, with which it cannot be combined."""
    return {"perl": not options.get("longest", False), **options}
