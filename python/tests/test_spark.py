"""A job on a cluster of two executor processes, checked against Spark's own functions."""

import os
import shutil
import sys

import pyarrow as pa
import pytest
from pyspark.sql import SparkSession
from pyspark.sql import functions as sf

from nerode import Regex
from nerode import spark as nr

REQUEST = r"(GET|POST) (/\w+)(\?\w+)?"
RULES = [r"\b5\d\d$", "^POST", "é"]


@pytest.fixture(scope="module")
def spark():
    if not shutil.which("java") and not os.environ.get("NERODE_TEST_DATA"):
        pytest.skip("Spark needs Java")
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    session = (
        SparkSession.builder.master("local-cluster[2,1,1024]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.scheduler.minRegisteredResourcesRatio", "1")
        .config("spark.scheduler.maxRegisteredResourcesWaitingTime", "120s")
        .config("spark.cores.max", "2")
        .getOrCreate()
    )
    yield session
    session.stop()


def test_a_job_gets_the_answers_of_sparks_own_functions(spark):
    line = sf.expr(
        "CASE WHEN id % 11 = 0 THEN NULL WHEN id % 13 = 0 THEN '' ELSE concat("
        "elt(int(id % 3) + 1, 'GET', 'POST', 'é'), ' /p', id, "
        "if(id % 2 = 0, '?q', ''), ' ', id % 600) END"
    )
    lines = spark.range(0, 30_000, numPartitions=4).select(line.alias("x"))

    def group(number):
        return sf.nullif(sf.regexp_extract("x", REQUEST, number), sf.lit(""))

    groups = sf.struct(*(group(number).alias(str(number)) for number in (1, 2, 3)))
    matched = [sf.when(sf.col("x").rlike(rule), number) for number, rule in enumerate(RULES)]
    pairs = {
        "is_match": (nr.is_match("x", REQUEST), sf.col("x").rlike(REQUEST)),
        "options": (
            nr.is_match("x", Regex("get", case_insensitive=True)),
            sf.col("x").rlike("GET"),
        ),
        "count": (nr.count("x", r"\d"), sf.regexp_count("x", sf.lit(r"\d"))),
        "extract": (nr.extract("x", REQUEST, 3), group(3)),
        "binary": (
            nr.extract(sf.encode("x", "utf-8"), REQUEST, binary=True),
            group(1).cast("binary"),
        ),
        "extract_groups": (nr.extract_groups("x", REQUEST), sf.when(group(1).isNotNull(), groups)),
        "replace_all": (
            nr.replace_all("x", r"(\d)0", "<$1>"),
            sf.regexp_replace("x", r"(\d)0", "<$1>"),
        ),
        "any rule": (nr.is_match("x", RULES), sf.col("x").rlike("|".join(RULES))),
        "matches": (
            nr.matches("x", RULES),
            sf.when(sf.col("x").isNotNull(), sf.array_compact(sf.array(*matched))),
        ),
    }
    agreed = [
        sf.count_if(ours.eqNullSafe(theirs)).alias(name) for name, (ours, theirs) in pairs.items()
    ]
    assert lines.select(*agreed).first().asDict() == dict.fromkeys(pairs, 30_000)


def test_each_worker_process_compiles_a_pattern_once(spark):
    @sf.arrow_udf("string")
    def report(flags: pa.Array) -> pa.Array:
        compilations = nr._compiled.cache_info().misses
        return pa.array([f"{os.getppid()} {os.getpid()} {compilations}"] * len(flags))

    numbers = spark.range(0, 8000, numPartitions=8).select(sf.col("id").cast("string").alias("x"))
    reports = numbers.select(report(nr.is_match("x", "only here 7"))).distinct().collect()
    workers = [row[0].split() for row in reports]
    # Each executor has a daemon that forks its workers. A count that grew would be a second report.
    assert len({daemon for daemon, _, _ in workers}) == 2
    assert len({worker for _, worker, _ in workers}) == len(workers) < 8
    assert all(int(compilations) > 0 for _, _, compilations in workers)


def test_a_bad_argument_fails_on_the_driver(spark):
    with pytest.raises(ValueError, match="unclosed group"):
        nr.is_match("x", "(a")
    with pytest.raises(IndexError, match="no group 2"):
        nr.extract("x", "(a)", 2)
    with pytest.raises(ValueError, match="invalid UTF-8"):
        nr.extract("x", Regex("(.)", unicode=False))


def test_sparks_large_strings_stay_large(spark):
    spark.conf.set("spark.sql.execution.arrow.useLargeVarTypes", "true")
    rows = spark.range(1).select(sf.lit("a1").alias("x"))
    found = rows.select(nr.replace_all("x", r"\d", "-"), nr.extract_groups("x", r"(\d)")).first()
    spark.conf.unset("spark.sql.execution.arrow.useLargeVarTypes")
    assert (found[0], tuple(found[1])) == ("a-", ("1",))
