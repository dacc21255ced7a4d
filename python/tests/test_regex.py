"""Single strings, lists, options, errors, pickling and threads."""

import copy
import doctest
import pickle
import re
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import nerode
from nerode import Options, Regex, RegexSet

PAIR = Regex(r"(?<key>\w+)=(\d+)?")


def test_a_string_gives_plain_values():
    assert PAIR.is_match("a=1") is True
    assert PAIR.count("a=1 b= c") == 2
    assert [PAIR.extract("- é=12", group) for group in (0, 1, 2, "key")] == ["é=12", "é", "12", "é"]
    assert PAIR.extract("none") is None
    assert PAIR.extract_groups("a=") == {"key": "a", "2": None}
    assert PAIR.extract_groups("none") is None
    assert PAIR.replace_all("a=1 b=2", "$2:${key}$$") == "1:a$ 2:b$"
    assert PAIR.is_match(None) is None


def test_bytes_give_bytes():
    assert PAIR.extract(b"\xffa=1", 0) == b"a=1"
    assert PAIR.replace_all([b"\xffa=1", None], b"\xfe$2") == [b"\xff\xfe1", None]


def test_a_list_keeps_its_gaps():
    assert PAIR.count(["a=", None, ""]) == [1, None, 0]
    assert PAIR.is_match([]) == []
    assert PAIR.extract([None]) == [None]
    assert PAIR.is_match(("a=", "b")) == (True, False)


def test_an_empty_match_splits_no_character_of_text():
    assert Regex("").replace_all("aé", "-") == "-a-é-"
    assert Regex("").count(["é"]) == [2]
    assert Regex("").count(["é".encode()]) == [3]


def test_a_pattern_for_bytes_alone_is_refused_on_text():
    regex = Regex(r"(?-u)(\xFF)")
    assert regex.extract_groups(b"a\xff") == {"1": b"\xff"}
    with pytest.raises(ValueError, match="invalid UTF-8"):
        regex.is_match("a")


def test_a_set_names_its_patterns():
    kinds = RegexSet([r"\.rs$", "^tests/", "(?<!a)b"])
    assert kinds.matches(["tests/a.rs", "ab", None, "b"]) == [[0, 1], [], None, [2]]
    assert kinds.is_match("ab") is False
    assert RegexSet([]).matches("a") == []
    assert (len(kinds), kinds.patterns[1]) == (3, "^tests/")


@pytest.mark.parametrize(
    ("pattern", "options", "text", "found"),
    [
        (r"(?<=\$)\d+", {}, "3 for $12", "12"),
        ("é", {"case_insensitive": True}, "É", "É"),
        ("in|int", {"longest": True}, "int", "int"),
        ("a.", {"literal": True}, "ab a.", "a."),
        ("^b", {"multi_line": True, "line_terminator": 0}, "a\0b", "b"),
        (r"\w+", {"unicode": False}, "éa", "a"),
    ],
)
def test_options_take_effect_and_survive_copying(pattern, options, text, found):
    regex, rules = Regex(pattern, **options), RegexSet(["$x", pattern], **options)
    for same in (lambda own: own, copy.deepcopy, lambda own: pickle.loads(pickle.dumps(own))):
        assert same(regex).extract(text, 0) == found
        assert same(rules).matches(text) == [1]
    assert repr(eval(repr(regex))) == repr(regex)


def test_every_option_of_the_stubs_is_known():
    for name, kind in Options.__annotations__.items():
        value = {"line_terminator": 10}.get(name, True if kind is bool else 1000)
        assert Regex("a", **{name: value}).is_match("a")


def test_a_bad_pattern_points_at_its_place():
    with pytest.raises(ValueError, match="unclosed group") as error:
        Regex("(?=a)b(c")
    assert "    (?=a)b(c\n          ^\n" in str(error.value)
    with pytest.raises(ValueError, match="look-around"):
        Regex("(?=a)", perl=False)
    with pytest.raises(ValueError, match="back-references"):
        RegexSet(["a", r"(b)\1"])
    with pytest.raises(ValueError, match="size limit"):
        Regex(r"\w{100}", size_limit=100)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Regex("a", caseless=True), TypeError, "unknown option 'caseless'"),
        (lambda: Regex("a", size_limit=-1), TypeError, "option size_limit"),
        (lambda: Regex(b"a"), TypeError, "bytes"),
        (lambda: RegexSet("abc"), TypeError, "not one str"),
        (lambda: PAIR.is_match(7), TypeError, "not int"),
        (lambda: PAIR.is_match(["a", b"b"]), TypeError, "item 1 is bytes, not str"),
        (lambda: PAIR.is_match("\ud800"), UnicodeEncodeError, "surrogates"),
        (lambda: PAIR.extract("a", 3), IndexError, "no group 3"),
        (lambda: PAIR.extract("a", -1), IndexError, "no group -1"),
        (lambda: PAIR.extract("a", "value"), IndexError, "no group 'value'"),
        (lambda: Regex("a").extract_groups("a"), ValueError, "no groups"),
        (lambda: PAIR.replace_all("a=", b"\xff"), ValueError, "(?i)utf-?8"),
    ],
)
def test_a_wrong_argument_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_other_threads_run_during_a_search():
    """No thread is made to give up the GIL here, so only the search itself can let this one run."""
    searches, stop = [], threading.Event()

    def search():
        while len(searches) < 1000 and not stop.is_set():
            searches.append(PAIR.count("a=1 " * 100_000))

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        thread = threading.Thread(target=search)
        thread.start()
        stop.set()
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert len(searches) < 1000 and set(searches) <= {100_000}


def test_strings_and_lists_need_no_other_package():
    program = "import sys, nerode; nerode.Regex('a').count(['a']); print(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert not {"pyarrow", "polars", "pandas", "numpy"} & set(output.stdout.decode().split())


def test_the_examples_of_the_manual_run():
    assert doctest.testmod(nerode) == (0, 2)
    manual = (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")
    examples = doctest.DocTestParser().get_doctest(re.sub("```.*", "", manual), {}, "", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert failed == 0 and attempted > 5
