// The 31 cases of the spark-tsfile connector's own suite, by their numbers there.
import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fixture, printed, scratchFolder, session } from "./support.js";

const spark = session();
const folder = scratchFolder();
const [F1, F2, F3, F4] = [1, 2, 3, 4].map((number) => fixture(`examples/f${number}.tsfile`));

const BOTH = join(folder, "both");
mkdirSync(BOTH);
copyFileSync(F1, join(BOTH, "f1"));
copyFileSync(F2, join(BOTH, "f2"));

/** The connector's settings for splits are accepted, and change nothing. */
function query(path, sql, { narrow = false, split = 2 ** 27 } = {}) {
  spark.conf.set("spark.sql.files.maxPartitionBytes", split);
  spark.read.tsfile(path, narrow).createOrReplaceTempView("t");
  return spark.sql(sql.replace(/\bd(\d)\.s(\d)/g, "`device_$1.sensor_$2`"));
}

test.each([
  [1, F1, false],
  [2, F2, false],
  [3, F3, true],
])("case %i: what is written reads back in the same order", async (number, path, narrow) => {
  const [df, target] = [spark.read.tsfile(path, narrow), join(folder, `out-${number}`)];
  await df.write.tsfile(target, narrow);
  const [before, after] = [await df.toArrow(), await spark.read.tsfile(target, narrow).toArrow()];
  expect(after.schema.names).toEqual(before.schema.names);
  for (const name of before.schema.names) {
    expect([...after.getChild(name)].join()).toBe([...before.getChild(name)].join());
  }
});

const N = { narrow: true };
const EITHER = "(d1.s1 > 0 or d1.s2 < 22)";
const NARROW_EITHER = "(sensor_1 > 0 or sensor_2 < 22) and time < 4";
const SLICE = "time > 131040 and time < 131050";
const LATE = "d2.s1 > 262080 and d2.s2 <= 600000";

test.each([
  [4, F1, "select * from t", 7],
  [5, F2, "select * from t", 1_048_576],
  [6, F2, "select * from t", 1_048_576, { split: 256 * 1024 }],
  [8, F1, "select time from t", 7],
  [9, F3, 'select * from t where d1.s2 = "Monday"', 1],
  [10, F3, "select * from t where d1.s1 = true", 2],
  [11, F1, "select * from t where d1.s1 > 0 and d1.s2 < 22", 5],
  [12, F1, `select * from t where ${EITHER}`, 7],
  [13, F1, `select * from t where ${EITHER} and time < 4`, 3],
  [14, BOTH, "select * from t", 1_048_583],
  [15, BOTH, "select * from t where (d1.s1 > 0 and d1.s1 < 10) or d1.s2 > 0", 16],
  [17, F1, `select time, d1.s1, d1.s2 from t where ${EITHER} and time < 4`, 3],
  [18, F1, `select * from t where device_name = 'device_1' and ${NARROW_EITHER}`, 3, N],
  [19, F1, `select * from t where ${NARROW_EITHER}`, 5, N],
  [20, F4, "select * from t", 800_000, { ...N, split: 128 * 1024 }],
  [21, F4, "select * from t", 600_000, { split: 128 * 1024 }],
  [24, F4, `select time, d1.s1 from t where ${SLICE}`, 9],
  // The connector gives 4: there, the rows depend on the columns that are selected.
  [25, F4, `select time, d2.s1 from t where ${SLICE}`, 9],
  [26, F4, `select * from t where ${SLICE}`, 9],
  [
    27,
    F4,
    "select * from t where device_name = 'device_2' and sensor_1 > 262080 and sensor_2 <= 600000",
    168_960,
    N,
  ],
  [28, F4, `select * from t where ${LATE}`, 168_960],
  [29, F4, `select * from t where ${LATE} and d1.s1 < 400000`, 68_959],
  [30, F4, `select d2.s3 from t where ${LATE} and d1.s1 < 400000`, 68_959],
  [31, F4, "select d2.s1 from t where d1.s1 < 400000", 400_000],
])("case %i", async (_, path, sql, rows, options?) => {
  const df = query(path, sql, options);
  expect([await df.count(), (await df.toArrow()).numRows]).toEqual([rows, rows]);
});

test("case 7", async () => {
  expect(await query(F1, "select count(*) from t").collect()).toEqual([{ "count(1)": 7n }]);
});

test("case 16, with the columns sorted and a time that is never null", async () => {
  expect(await printed(() => spark.read.tsfile(F1).printSchema())).toBe(`root
 |-- time: long (nullable = false)
 |-- device_1.sensor_1: float (nullable = true)
 |-- device_1.sensor_2: integer (nullable = true)
 |-- device_1.sensor_3: integer (nullable = true)
 |-- device_2.sensor_1: float (nullable = true)
 |-- device_2.sensor_2: integer (nullable = true)
 |-- device_2.sensor_3: integer (nullable = true)
`);
});

test.each([
  [22, 128 * 1024],
  [23, 2 ** 27],
])("case %i, with devices and columns sorted", async (_, split) => {
  const df = query(F4, `select * from t where ${SLICE}`, { ...N, split });
  expect(await printed(() => df.show(false))).toBe(`+------+-----------+--------+--------+--------+
|time  |device_name|sensor_1|sensor_2|sensor_3|
+------+-----------+--------+--------+--------+
|131041|device_1   |131041  |NULL    |NULL    |
|131042|device_1   |131042  |NULL    |NULL    |
|131043|device_1   |131043  |NULL    |NULL    |
|131044|device_1   |131044  |NULL    |NULL    |
|131045|device_1   |131045  |NULL    |NULL    |
|131046|device_1   |131046  |NULL    |NULL    |
|131047|device_1   |131047  |NULL    |NULL    |
|131048|device_1   |131048  |NULL    |NULL    |
|131049|device_1   |131049  |NULL    |NULL    |
|131042|device_2   |131042  |131042.0|true    |
|131044|device_2   |131044  |131044.0|true    |
|131046|device_2   |131046  |131046.0|true    |
|131048|device_2   |131048  |131048.0|true    |
+------+-----------+--------+--------+--------+
`);
});
