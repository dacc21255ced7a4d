"""Every layout of a column gives the answers of Python's re, in a result of its own kind."""

import random
import re

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest

from nerode import Regex, RegexSet

PATTERNS = [r"(a+)(b)?", r"^(\w+) (é)", r"\b(ab)\b.*(a)$", r"(?<=b)( )(?!b)(.)"]


def random_rows():
    """Runs of long rows, which views lend in place, among runs with short rows and nulls."""
    rng, rows = random.Random(1), []
    for shortest, nulls in [(13, 0), (0, 0.2), (13, 0.01), (0, 0)]:
        for _ in range(1500):
            text = "".join(rng.choices("aab é", k=rng.randint(shortest, 40)))
            rows.append(None if rng.random() < nulls else text)
    return [*rows, "ab " * 50_000 + "a", ""]


ROWS = random_rows()
LAYOUTS = {
    "string": lambda rows: pa.array(rows, pa.string()),
    "large string": lambda rows: pa.array(rows, pa.large_string()),
    "string view": lambda rows: pa.array(rows, pa.string_view()),
    "slice": lambda rows: pa.array(["ab"] * 3 + rows + ["ab"])[3:-1],
    "slice of views": lambda rows: pa.array([None] * 3 + rows + ["ab"], pa.string_view())[3:-1],
    "chunks": lambda rows: pa.chunked_array([rows[:70], [], rows[70:]], pa.string()),
    "dictionary": lambda rows: pa.array(rows).dictionary_encode(),
    "dictionary with a null value": lambda rows: pa.array(rows).dictionary_encode("encode"),
    "slice of a dictionary": lambda rows: pa.array(
        rows + [str(number) for number in range(9000)]
    ).dictionary_encode()[: len(rows)],
    "Polars": lambda rows: pl.Series(rows),
    "Polars, shuffled": lambda rows: pl.Series(rows[::-1]).reverse(),
    "Polars, categorical": lambda rows: pl.Series(rows, dtype=pl.Categorical),
    "pandas": lambda rows: pd.Series(rows),
    "pandas, objects": lambda rows: pd.Series(rows, dtype=object),
    "pandas, categorical": lambda rows: pd.Series(rows, dtype="category"),
    "list": list,
}


def as_list(column):
    if isinstance(column, pd.Series):
        column = pa.array(column)
    if isinstance(column, pl.Series):
        return column.to_list()
    return column if isinstance(column, list) else column.to_pylist()


def each(answer):
    return [None if row is None else answer(row) for row in ROWS]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_search_agrees_with_re(layout):
    column = LAYOUTS[layout](ROWS)

    def check(result, answer):
        assert isinstance(result, pa.Array if isinstance(column, pa.Array) else type(column))
        assert as_list(result) == each(answer)

    for pattern in PATTERNS:
        regex, peer = Regex(pattern), re.compile(pattern)
        check(regex.is_match(column), lambda row, peer=peer: bool(peer.search(row)))
        check(regex.count(column), lambda row, peer=peer: len(peer.findall(row)))
        check(regex.extract(column, 2), lambda row, peer=peer: (m := peer.search(row)) and m[2])
        check(
            regex.extract_groups(column),
            lambda row, peer=peer: (m := peer.search(row)) and {"1": m[1], "2": m[2]},
        )
        check(regex.replace_all(column, "<$1>"), lambda row, peer=peer: peer.sub(r"<\1>", row))
    rules, peers = RegexSet(PATTERNS[1:]), [re.compile(pattern) for pattern in PATTERNS[1:]]
    check(rules.is_match(column), lambda row: any(peer.search(row) for peer in peers))
    check(rules.matches(column), lambda row: [n for n, p in enumerate(peers) if p.search(row)])


@pytest.mark.parametrize(
    ("given", "result"),
    [
        (pa.string(), pa.string()),
        (pa.large_string(), pa.large_string()),
        (pa.string_view(), pa.large_string()),
        (pa.binary(), pa.binary()),
        (pa.binary(2), pa.binary()),
        (pa.large_binary(), pa.large_binary()),
        (pa.binary_view(), pa.large_binary()),
        (pa.dictionary(pa.int8(), pa.binary()), pa.binary()),
    ],
)
def test_text_comes_back_in_the_type_of_the_column(given, result):
    regex, column = Regex("(b)"), pa.array(["ab", None], given)
    assert regex.replace_all(column, "$1$1") == pa.array(["abb", None], result)
    assert regex.extract_groups(column).type == pa.struct({"1": result})
    assert regex.extract(column[:0]) == pa.array([], result)
    assert regex.extract(pa.chunked_array([], given)).type == result


def test_binary_need_not_be_text():
    column = pl.Series([b"\xff" * 20 + b"a", None])
    assert Regex(r"(?-u)\xFF+").replace_all(column, b"\xfe").to_list() == [b"\xfea", None]


def test_a_column_of_nothing_but_nulls_is_taken():
    for column in (pa.nulls(2), pl.Series([None, None]), pd.Series([None, None])):
        assert as_list(Regex("").count(column)) == [None, None]
    assert as_list(Regex("").count(pd.Series([], dtype=object))) == []


def test_the_bytes_behind_a_null_are_left_out():
    buffers = [b"\x05", pa.array([0, 1, 3, 4], pa.int32()).buffers()[1], b"a\xff\xffa"]
    column = pa.Array.from_buffers(pa.string(), 3, [pa.py_buffer(own) for own in buffers])
    assert Regex("a").replace_all(column, "b").to_pylist() == ["b", None, "b"]


def test_a_broken_array_is_an_error():
    def array(offsets, data):
        buffers = [None, pa.array(offsets, pa.int32()).buffers()[1], pa.py_buffer(data)]
        return pa.Array.from_buffers(pa.string(), len(offsets) - 1, buffers)

    with pytest.raises(ValueError, match="row 1 .* bad offsets"):
        Regex("a").is_match(array([0, 2, 1, 3], b"abc"))
    with pytest.raises(ValueError, match="(?i)utf-?8"):
        Regex("a").replace_all(array([0, 2], b"a\xff"), "")


def test_names_and_indexes_are_kept():
    regex = Regex("(a)")
    assert regex.count(pl.Series("x", ["a"])).name == "x"
    frame = pd.DataFrame({"x": ["a", None, "b"]}, index=[7, 8, 9])
    extracted = regex.extract(frame["x"])
    assert (extracted.name, list(extracted.index), extracted.dtype) == (
        "x",
        [7, 8, 9],
        frame["x"].dtype,
    )
    assert list(frame[regex.is_match(frame["x"])].index) == [7]
    assert list(regex.replace_all(pd.Index(["a", "b"]), "c")) == ["c", "b"]


def test_any_other_arrow_column_gives_one_back():
    class Stream:
        def __arrow_c_stream__(self, requested_schema=None):
            return pa.chunked_array([["a"], ["b"]]).__arrow_c_stream__()

    assert pa.chunked_array(Regex("a").is_match(Stream())).to_pylist() == [True, False]


@pytest.mark.parametrize(
    "column",
    [
        pa.array([1]),
        pa.array([1]).dictionary_encode(),
        pa.table({"x": ["a"]}),
        pl.Series([["a"]]),
        pl.DataFrame({"x": ["a"]}),
        pd.Series([1.5]),
        pd.Series(["a", 1]),
        pd.Series([1, "a"]),
        {"a"},
    ],
    ids=repr,
)
def test_a_column_of_another_type_is_a_type_error(column):
    with pytest.raises(TypeError, match="expected"):
        Regex("a").is_match(column)


def test_a_result_over_two_gibibytes_is_whole():
    column = pa.chunked_array([["small"], ["<x>"] * 2100 + [None]])
    result = Regex("x").replace_all(column, "y" * 2**20)
    assert result.type == pa.large_string()
    assert pc.binary_length(result).to_pylist() == [5] + [2**20 + 2] * 2100 + [None]
    assert result[2100].as_py() == "<" + "y" * 2**20 + ">"


def test_a_pattern_for_bytes_takes_input_that_has_no_strings():
    regex = Regex(r"(?-u)(\xFF)")
    assert (regex.is_match([]), regex.count(None), regex.extract([None])) == ([], None, [None])
    assert regex.is_match(pa.nulls(2)).to_pylist() == [None, None]


def test_a_key_outside_its_dictionary_is_refused():
    for values in (["a"], ["a", "b", "c"]):
        with pytest.raises(ValueError, match="out of bounds"):
            Regex("a").is_match(pa.DictionaryArray.from_arrays([5], values, safe=False))


def test_polars_objects_are_not_taken_for_binary():
    with pytest.raises(TypeError, match="not of Object"):
        Regex("a").is_match(pl.Series(["a"], dtype=pl.Object))


def test_a_regex_serves_a_polars_query():
    flags = pl.col("line").map_batches(Regex("a").is_match, pl.Boolean)
    assert pl.LazyFrame({"line": ["a", "b"]}).filter(flags).collect()["line"].to_list() == ["a"]
