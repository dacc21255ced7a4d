"""Times Nerode beside Polars, PyArrow and DuckDB on one thread, and prints a Markdown table.

Each engine has the column in its own form, compiles the pattern in every run, and must give the
same result. Runs are interleaved, and the quickest of each engine counts.
"""

import argparse
import os
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

os.environ["POLARS_MAX_THREADS"] = "1"

import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc

from nerode import Regex

ROUNDS = 5
PEERS = ("Polars", "PyArrow", "DuckDB")


@dataclass(frozen=True)
class Task:
    name: str
    column: str
    search: Literal["is_match", "count", "extract", "extract_groups", "replace_all"]
    pattern: str
    # Group 1 is written `$1`.
    replacement: str = ""


TASKS = (
    Task("a word", "user agents", "is_match", "Firefox"),
    Task("robots", "user agents", "is_match", "(?i)bot|crawl|spider|slurp"),
    Task("browser version", "user agents", "extract", r"(?:Chrome|Firefox|Safari)/([0-9]+)"),
    Task("mask versions", "user agents", "replace_all", r"[0-9]+(?:\.[0-9]+)+", "N"),
    Task("ClickBench's host", "URLs", "replace_all", r"^https?://(?:www\.)?([^/]+)/.*$", "$1"),
    Task("images", "URLs", "is_match", r"\.(?:png|jpe?g|gif|ico)$"),
    Task("validate", "URLs", "is_match", r"^https?://[a-z0-9.-]+\.[a-z]{2,}(?:/[A-Za-z0-9._-]*)*$"),
    Task("errors", "log lines", "is_match", r'" [45][0-9][0-9] '),
    Task(
        "parse",
        "log lines",
        "extract_groups",
        r'^([^ ]+) [^ ]+ [^ ]+ \[([^\]]+)\] "([A-Z]+) ([^ "]+)[^"]*" ([0-9]+)',
    ),
    Task("mask addresses", "log lines", "replace_all", r"[0-9]{1,3}(?:\.[0-9]{1,3}){3}", "IP"),
    Task("count words", "English", "count", "[A-Za-z]+"),
    Task("names", "English", "extract", "([A-Z][a-z]+ [A-Z][a-z]+)"),
    Task("long words", "English", "is_match", "[a-z]{10}"),
    Task("capitalized words", "Russian", "count", "[А-Я][а-я]+"),
)


def read_columns(arguments: argparse.Namespace) -> dict[str, list[str]]:
    def lines(path: Path) -> list[str]:
        return path.read_text(encoding="utf-8", errors="replace").split("\n")[:-1]

    log = lines(arguments.access_log)
    quoted = [line.split('"') for line in log]
    requests = [f"http://www.example.com{parts[1].split()[1]}" for parts in quoted]
    referrers = [parts[3] for parts in quoted if parts[3] != "-"]
    return {
        "user agents": lines(arguments.user_agents),
        "URLs": referrers + requests,
        "log lines": log,
        "English": lines(arguments.english),
        "Russian": lines(arguments.russian),
    }


def repeated(rows: list[str], count: int) -> pa.Array:
    return pa.array((rows * (count // len(rows) + 1))[:count])


def with_nerode(task: Task, column: Any) -> Any:
    arguments = [task.replacement] if task.search == "replace_all" else []
    return getattr(Regex(task.pattern), task.search)(column, *arguments)


def with_polars(task: Task, column: pl.Series) -> pl.Series:
    match task.search:
        case "is_match":
            return column.str.contains(task.pattern)
        case "count":
            return column.str.count_matches(task.pattern)
        case "extract":
            return column.str.extract(task.pattern)
        case "extract_groups":
            return column.str.extract_groups(task.pattern)
        case "replace_all":
            return column.str.replace_all(task.pattern, task.replacement)


def with_pyarrow(task: Task, column: pa.Array) -> pa.Array:
    # PyArrow extracts only groups that have names.
    numbers = iter(range(1, 100))
    named = "".join(
        part if index == 0 else f"({part}" if part[0] == "?" else f"(?P<g{next(numbers)}>{part}"
        for index, part in enumerate(task.pattern.split("("))
    )
    match task.search:
        case "is_match":
            return pc.match_substring_regex(column, task.pattern)
        case "count":
            return pc.count_substring_regex(column, task.pattern)
        case "extract":
            return pc.struct_field(pc.extract_regex(column, named), 0)
        case "extract_groups":
            return pc.extract_regex(column, named)
        case "replace_all":
            replacement = task.replacement.replace("$", "\\")
            return pc.replace_substring_regex(column, task.pattern, replacement)


def duckdb_expression(task: Task) -> str:
    replacement = task.replacement.replace("$", "\\")
    return {
        "is_match": f"regexp_matches(x, '{task.pattern}')",
        "count": f"len(regexp_extract_all(x, '{task.pattern}'))",
        "extract": f"regexp_extract(x, '{task.pattern}', 1)",
        "extract_groups": f"regexp_extract(x, '{task.pattern}', {Regex(task.pattern).group_names})",
        "replace_all": f"regexp_replace(x, '{task.pattern}', '{replacement}', 'g')",
    }[task.search]


def comparable(result: Any) -> list[pa.ChunkedArray]:
    """The engines differ in their types, and in whether no match gives null or empty text."""
    column = pa.chunked_array([result] if isinstance(result, pa.Array) else result)
    if pa.types.is_struct(column.type):
        return [part for field in column.flatten() for part in comparable(field)]
    return [column.cast(pa.large_string()).fill_null("")]


def best_times(runs: dict[str, Callable[[], object]]) -> dict[str, float]:
    best = dict.fromkeys(runs, float("inf"))
    for _ in range(ROUNDS):
        for name, run in runs.items():
            start = time.perf_counter()
            run()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def measure(task: Task, rows: list[str], count: int) -> dict[str, float]:
    """Nanoseconds for each row, by engine."""
    array, tenfold = repeated(rows, count), repeated(rows, 10 * count)
    series = pl.Series(array.to_pylist())
    database = duckdb.connect(config={"threads": "1"})
    database.register("source", pa.table({"x": array}))
    database.execute("CREATE TABLE t AS SELECT x FROM source")
    expression = duckdb_expression(task)
    runs: dict[str, Callable[[], object]] = {
        "Nerode": lambda: with_nerode(task, array),
        "on Polars": lambda: with_nerode(task, series),
        "Polars": lambda: with_polars(task, series),
        "PyArrow": lambda: with_pyarrow(task, array),
    }
    results = {name: run() for name, run in runs.items()}
    results["DuckDB"] = database.sql(f"SELECT {expression} FROM t").to_arrow_table()[0]
    for name, result in results.items():
        if comparable(result) != comparable(results["Nerode"]):
            raise SystemExit(f"{task.name}: the result of {name} differs")
    # Counting spares DuckDB the export of its result.
    runs["DuckDB"] = lambda: database.sql(f"SELECT count({expression}) FROM t").fetchall()
    runs["tenfold"] = lambda: with_nerode(task, tenfold)
    return {name: 1e9 * seconds / count for name, seconds in best_times(runs).items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("user-agents", "access-log", "english", "russian"):
        parser.add_argument(f"--{name}", type=Path, required=True, help="a file, one row to a line")
    parser.add_argument("--rows", type=int, default=200_000, help="the lines are repeated to this")
    parser.add_argument("--only", default="", help="run the tasks with this in their name")
    arguments = parser.parse_args()
    pa.set_cpu_count(1)
    columns = read_columns(arguments)

    print(f"| Column | Task | Nerode | {' | '.join(PEERS)} | Ratio | On a Polars column |")
    print("|---|---|" + "--:|" * 6)
    ratios, growths = [], []
    for task in (task for task in TASKS if arguments.only in task.name):
        times = measure(task, columns[task.column], arguments.rows)
        fastest = min(times[peer] for peer in PEERS)
        ratios.append((fastest / times["Nerode"], fastest / times["on Polars"]))
        growths.append(times["tenfold"] / times["Nerode"])
        cells = [f"{times[name]:.0f}" for name in ("Nerode", *PEERS)]
        cells += [f"{ratio:.1f}×" for ratio in ratios[-1]]
        print(f"| {task.column} | `{task.search}`: {task.name} | {' | '.join(cells)} |", flush=True)
    means = [f"**{statistics.geometric_mean(own):.1f}×**" for own in zip(*ratios, strict=True)]
    print(f"| | Geometric mean | | | | | {' | '.join(means)} |")
    print(f"\nTen times the rows take {min(growths):.1f} to {max(growths):.1f} times as long.")


if __name__ == "__main__":
    main()
