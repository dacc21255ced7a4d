"""Times nerode.spark beside Spark's `rlike` on a local cluster of two executors.

The lines are cached in the executors, and each job counts those that match. Jobs are interleaved,
and the quickest of each counts.
"""

import argparse
import os
import re
import sys
import time
from functools import reduce
from pathlib import Path

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as sf

from nerode import RegexSet
from nerode import spark as nr

ROUNDS = 3
PATTERNS = ("Googlebot", r"(?i)\b\w+\.(?:png|jpe?g|gif)\b.*(?:android|iphone)")


def for_java(pattern: str) -> str:
    """Java allows fewer names for groups, and spells one POSIX class in another way."""
    return re.sub(r"\(\?P<\w+>", "(", pattern).replace("[[:alnum:]]", r"\p{Alnum}")


def any_of(conditions: list[Column]) -> Column:
    """A balanced tree, since Spark's planner recurses."""
    if len(conditions) <= 4:
        return reduce(lambda left, right: left | right, conditions)
    middle = len(conditions) // 2
    return any_of(conditions[:middle]) | any_of(conditions[middle:])


def compare(name: str, lines: DataFrame, ours: Column, theirs: Column) -> None:
    best, counts = [float("inf")] * 2, set()
    for _ in range(ROUNDS):
        for index, condition in enumerate((ours, theirs)):
            start = time.perf_counter()
            counts.add(lines.where(condition).count())
            best[index] = min(best[index], time.perf_counter() - start)
    if len(counts) > 1:
        raise SystemExit(f"{name}: the counts differ: {counts}")
    cells = [name, f"{lines.count():,}", f"{counts.pop():,}", *(f"{own:.2f} s" for own in best)]
    print(f"| {' | '.join(cells)} | {best[1] / best[0]:.2f}× |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--log", type=Path, required=True, help="a web server's access log")
    parser.add_argument("--code", type=Path, required=True, help="the text to scan for secrets")
    parser.add_argument("--rules", type=Path, required=True, help="secret rules, one to a line")
    parser.add_argument("--copies", type=int, default=100, help="how often the log is repeated")
    parser.add_argument("--code-lines", type=int, default=100_000)
    arguments = parser.parse_args()
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    spark = (
        SparkSession.builder.master("local-cluster[2,1,1024]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .getOrCreate()
    )
    log = spark.read.text(str(arguments.log.resolve())).repartition(2)
    log = log.select("value", sf.explode(sf.sequence(sf.lit(1), sf.lit(arguments.copies))))
    log = log.select("value").cache()
    code = spark.read.text(str(arguments.code.resolve())).limit(arguments.code_lines)
    code = code.repartition(2).cache()
    rules = arguments.rules.read_text(encoding="utf-8").removesuffix("\n").split("\n")

    print("| Patterns | Rows | Matching | Nerode | `rlike` | Ratio |\n|---|--:|--:|--:|--:|--:|")
    for pattern in PATTERNS:
        name = "`" + pattern.replace("|", r"\|") + "`"
        compare(name, log, nr.is_match("value", pattern), sf.col("value").rlike(pattern))
    in_java = any_of([sf.col("value").rlike(for_java(rule)) for rule in rules])
    ours = nr.is_match("value", RegexSet(rules, size_limit=1 << 30))
    compare(f"{len(rules)} secret rules", code, ours, in_java)
    spark.stop()


if __name__ == "__main__":
    main()
