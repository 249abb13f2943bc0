// A short tour of a TsFile: its schema, its first rows and one SQL aggregate.
//
//   npm start                     the example, plant.tsfile
//   npm start -- FILE [TABLE]     your own file
import { basename, join, resolve } from "node:path";
import { styleText } from "node:util";
import { inferSchema, readTsFile, TsFileError } from "@tsfile-js/core";
import { createSession } from "@tsfile-js/sql";
import { DataType } from "apache-arrow";

/**
 * @typedef {import("@tsfile-js/core").ReadOptions} ReadOptions
 * @typedef {import("apache-arrow").Field} Field
 */

const MOST_COLUMNS = 8;
const MOST_FIELDS = 20;
const MOST_GROUPS = 10;
const CELL_WIDTH = 32;

/**
 * @param {string} file
 * @param {string | undefined} table
 */
async function tour(file, table) {
  const shape = table === undefined ? await chooseShape(file) : { table };
  const options = { ...shape, timeAs: await chooseTimeAs(file, shape) };
  const { fields } = await inferSchema(file, options);
  heading(`Schema of ${basename(file)}${shape.table ? `, table ${shape.table}` : ""}`);
  printFields(fields);

  const spark = createSession();
  try {
    const columns = fields.slice(0, MOST_COLUMNS).map(({ name }) => name);
    heading(`First rows${fields.length > MOST_COLUMNS ? `, first ${MOST_COLUMNS} columns` : ""}`);
    await spark.read.tsfile(file, { ...options, columns }).show(5, CELL_WIDTH);

    const query = summaryQuery(fields);
    heading("SQL");
    console.log(query);
    spark.read.tsfile(file, options).createOrReplaceTempView("t");
    await spark.sql(query).show(MOST_GROUPS, CELL_WIDTH);
  } finally {
    await spark.stop();
  }
}

/**
 * The file's first table, or else its tree data.
 * @param {string} file
 * @returns {Promise<ReadOptions>}
 */
async function chooseShape(file) {
  const noTable = await refusal(file, { form: "table" }, "UNKNOWN_TABLE");
  if (!noTable) return { form: "table" };

  const tables = /several tables: (.+)\. Choose/s.exec(noTable.message)?.[1].split(", ");
  if (tables) {
    console.log(`The tables are ${tables.join(", ")}. For another: npm start -- FILE TABLE`);
    return { table: tables[0] };
  }

  // The narrow form needs each measurement to have one type on all devices.
  const clash = await refusal(file, { form: "narrow" }, "SCHEMA_CONFLICT");
  return clash ? { form: "wide", emptyColumns: false } : { form: "narrow" };
}

/**
 * The error with this code, if that is what the options lead to.
 * @param {string} file
 * @param {ReadOptions} options
 * @param {import("@tsfile-js/core").TsFileErrorCode} code
 */
async function refusal(file, options, code) {
  try {
    await inferSchema(file, options);
    return undefined;
  } catch (error) {
    if (error instanceof TsFileError && error.code === code) return error;
    throw error;
  }
}

/**
 * A file may not record its time unit, so show dates only for what looks like milliseconds.
 * @param {string} file
 * @param {ReadOptions} shape
 */
async function chooseTimeAs(file, shape) {
  const first = await readTsFile(file, { ...shape, columns: ["time"], limit: 1 });
  const time = Number(first.getChild("time")?.get(0));
  return /** @type {ReadOptions["timeAs"]} */ (time > 1e11 && time < 1e13 ? "timestamp" : "long");
}

/**
 * Counts the rows of each device, and sums up the first measurement that is a number.
 * @param {Field[]} fields
 */
function summaryQuery(fields) {
  const tags = fields.filter((field) => roleOf(field) === "tag").map(identifier);
  const measurements = fields.filter((field) => roleOf(field) === "field");
  const number =
    measurements.find(({ type }) => DataType.isFloat(type)) ??
    measurements.find(({ type }) => DataType.isInt(type));
  const figures = number
    ? `round(avg(${identifier(number)}), 2) as mean, max(${identifier(number)}) as peak`
    : "min(time) as earliest, max(time) as latest";
  const select = `select ${[...tags, "count(*) as readings"].join(", ")},\n  ${figures}`;
  // By position, since a tag may have the name of one of the figures.
  const positions = tags.map((_, index) => index + 1).join(", ");
  const groups = tags.length > 0 ? ` group by ${tags.join(", ")} order by ${positions}` : "";
  return `${select}\nfrom t${groups}`;
}

/** @param {Field} field */
function identifier({ name }) {
  return `\`${name.replaceAll("`", "``")}\``;
}

/** @param {Field} field */
function roleOf(field) {
  return field.metadata.get("category")?.toLowerCase() ?? "";
}

/** @param {Field[]} fields */
function printFields(fields) {
  const shown = fields.slice(0, MOST_FIELDS);
  const width = Math.max(...shown.map(({ name }) => name.length));
  for (const field of shown) {
    const type = DataType.isDictionary(field.type) ? field.type.dictionary : field.type;
    console.log(`  ${field.name.padEnd(width)}  ${roleOf(field).padEnd(5)}  ${type}`);
  }
  if (fields.length > shown.length) console.log(`  and ${fields.length - shown.length} more`);
}

/** @param {string} title */
function heading(title) {
  const inColour = process.stdout.isTTY && process.stdout.hasColors();
  console.log(`\n${inColour ? styleText("bold", title) : title}`);
}

const [given = join(import.meta.dirname, "plant.tsfile"), table] = process.argv.slice(2);
try {
  // npm runs scripts in the project's folder, and tells in INIT_CWD where the user was.
  await tour(resolve(process.env.INIT_CWD ?? ".", given), table);
} catch (error) {
  if (!(error instanceof TsFileError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
