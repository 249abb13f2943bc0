// node test/oracle/spark-answers.js FILE...   writes real Spark's answers into files of cases
import { askSpark } from "./oracle.js";

await askSpark(process.argv.slice(2));
