"""Asks a local Apache Spark for the answers in the files of packages/sql/test/spark.

    spark_answers.py FILE...            writes the answers into the files
    spark_answers.py --print FILE...    prints a JSON list of the texts that it would write

A file is a list of cases, with an empty line between two. A case is one statement, a line `----`
and its answer: the columns and the rows as `show` prints them, `ok`, or the class of the error.
Each file runs in a session of its own.
"""

import json
import os
import sys
from pathlib import Path

from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

RULE = "----"
MOST_ROWS = 200
ESCAPES = str.maketrans({"\n": "\\n", "\r": "\\r", "\t": "\\t"})


def start_spark():
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    settings = {
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
        "spark.log.level": "OFF",
        "spark.sql.adaptive.enabled": "false",
        "spark.sql.catalogImplementation": "in-memory",
        "spark.sql.codegen.wholeStage": "false",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.shuffle.partitions": "1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    return SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()


def items_of(sequence):
    return [sequence.apply(index) for index in range(sequence.size())]


def line_of(cells):
    return "| " + " | ".join(cell.translate(ESCAPES) for cell in cells) + " |"


def answer_of(session, statement):
    try:
        frame = session.sql(statement)._jdf
        fields = frame.schema().fields()
        if len(fields) == 0:
            return ["ok"]
        rows = items_of(frame.getRows(MOST_ROWS, 0))[1:]
    except PySparkException as error:
        return [f"error {error.getCondition()}"]
    except Exception:  # Some of Spark's failures are bare Java exceptions.
        return ["error None"]
    if len(rows) > MOST_ROWS:
        raise ValueError(f"Over {MOST_ROWS} rows from: {statement}")
    header = [f"{field.name()}: {field.dataType().catalogString()}" for field in fields]
    return [line_of(header)] + [line_of(items_of(row)) for row in rows]


def answered(spark, text):
    session = spark.newSession()
    cases = []
    for case in text.strip().split("\n\n"):
        statement = case.strip().split(f"\n{RULE}\n")[0]
        cases.append("\n".join([statement, RULE, *answer_of(session, statement)]))
    return "\n\n".join(cases) + "\n"


def main(args):
    spark = start_spark()
    paths = [Path(arg) for arg in args if arg != "--print"]
    texts = [answered(spark, path.read_text("utf-8")) for path in paths]
    if "--print" in args:
        print(json.dumps(texts))
        return
    for path, text in zip(paths, texts):
        path.write_text(text, "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
