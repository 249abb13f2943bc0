import { linkSync, symlinkSync, unlinkSync } from "node:fs";
import { relative } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { failureOf } from "../support.js";
import { folderWith, list, textOf } from "./support.js";

describe("a directory", () => {
  test("is read recursively in code unit order, without hidden files and companions", async () => {
    const wanted = ["B", "a b/10.tsfile", "a b/9.tsfile", "a[1]/*", "z/y/x", "温度", "😀", "～"];
    const skipped = [
      ".x",
      "_SUCCESS",
      "_tmp/a",
      "z/.s/a",
      "B.mods",
      "B.mods2",
      "B.resource",
      "B.crc",
    ];
    const root = folderWith([...wanted.toReversed(), ...skipped, "empty/"]);
    for (const source of [root, `${root}/`, relative(".", root), pathToFileURL(root)]) {
      const { names, files, isIoTDB, warnings } = await list(source);
      expect(names).toEqual(wanted);
      expect(files.map((file) => file.precedence)).toEqual([...wanted.keys()]);
      expect([files.some((file) => file.isNamed), isIoTDB, warnings]).toEqual([false, false, []]);
    }
    expect((await list(`${root}/_tmp`)).names).toEqual(["_tmp/a"]);
  });

  test("gives each file once, by its own name, whatever links there are", async () => {
    const root = folderWith(["in/day=3/a", "in/z", "out/b", "sibling/c"]);
    symlinkSync("day=3", `${root}/in/alias`);
    symlinkSync("z", `${root}/in/also-z`);
    symlinkSync(".", `${root}/in/here`);
    symlinkSync("../..", `${root}/in/day=3/up`);
    symlinkSync("../out", `${root}/in/there`);
    symlinkSync("../in", `${root}/out/back`);
    linkSync(`${root}/in/z`, `${root}/in/z2`);
    for (const source of ["in", "in/**", "in/*", "in/**/*"]) {
      const { names } = await list(`${root}/${source}`);
      expect(names).toEqual(["in/day=3/a", "in/there/b", "in/z", "in/z2"]);
    }
  });

  test("warns of links that lead nowhere", async () => {
    const root = folderWith(["d/a"]);
    symlinkSync("gone", `${root}/dangling`);
    symlinkSync("self", `${root}/self`);
    for (const source of [root, `${root}/*/a`]) {
      const { names, codes } = await list(source);
      expect([names, codes]).toEqual([["d/a"], ["BROKEN_LINK", "BROKEN_LINK"]]);
    }
    expect((await failureOf(list(`${root}/dangling`))).code).toBe("NOT_FOUND");
  });
});

describe("a glob", () => {
  const FILES = [
    "a/1.ts",
    "a/2.ts",
    "a/_3.ts",
    "a/x/4.ts",
    "b/1.ts",
    "b/1.ts.mods",
    "c.ts",
    ".h/1.ts",
  ];

  test.each([
    ["*.ts", ["c.ts"]],
    ["?/1*", ["a/1.ts", "b/1.ts"]],
    ["*/1.ts", ["a/1.ts", "b/1.ts"]],
    ["a/[!1].ts", ["a/2.ts"]],
    ["[a-b]/[2-9].*", ["a/2.ts"]],
    ["a/*", ["a/1.ts", "a/2.ts", "a/x/4.ts"]],
    ["a/*/", ["a/x/4.ts"]],
    ["a/_*", ["a/_3.ts"]],
    ["**/{4,c}.ts", ["a/x/4.ts", "c.ts"]],
    ["a/**/*.ts", ["a/1.ts", "a/2.ts", "a/x/4.ts"]],
    ["{b,a/{x,absent},b/*}", ["a/x/4.ts", "b/1.ts"]],
  ])("%s", async (pattern, expected) => {
    const root = folderWith(FILES);
    expect((await list(`${root}/${pattern}`)).names).toEqual(expected);
    expect((await list(`${relative(".", root)}/${pattern}`)).names).toEqual(expected);
    expect((await list(`${pathToFileURL(root).href}/${pattern}`)).names).toEqual(expected);
  });

  test("may have whole paths as alternatives", async () => {
    const root = folderWith(FILES);
    expect((await list(`{${root}/c.ts,${root}/b}`)).names).toEqual(["b/1.ts", "c.ts"]);
  });

  test("gives way to a path that exists", async () => {
    const root = folderWith(["[ab]", "a", "run {1,2}/x", "run 1/y"]);
    expect((await list(`${root}/[ab]`)).files).toMatchObject([{ isNamed: true }]);
    expect((await list(`${root}/[[]*`)).names).toEqual(["[ab]"]);
    expect((await list(`${root}/run {1,2}/*`)).names).toEqual(["run {1,2}/x"]);
  });
});

describe("key=value folders", () => {
  test.each([
    [["1", "-2147483648", "007", "+4"], "INT32", ["4", "-2147483648", "7", "1"]],
    [["1", "2147483648"], "INT64", ["1", "2147483648"]],
    [["007", "7"], "STRING", ["007", "7"]],
    [["01", "9223372036854775808"], "STRING", ["01", "9223372036854775808"]],
    [["1", "1.5"], "STRING", ["1.5", "1"]],
    [["", "1", "__HIVE_DEFAULT_PARTITION__"], "INT32", [null, "1", null]],
    [["%C3%A9", "%E9%", "a%2Fb%3d+", "b=%zz"], "STRING", ["é", "é%", "a/b=+", "b=%zz"]],
  ])("%j", async (texts, type, values) => {
    const { partitions, files } = await list(folderWith(texts.map((text) => `k%3A=${text}/f`)));
    expect(partitions).toEqual([{ name: "k:", type }]);
    expect(files.map((file) => file.partitionValues[0])).toEqual(values);
  });

  test("count only below a directory source, and a missing key is null", async () => {
    const root = folderWith(["b=1/f", "z=x/plain/b=2/f=3"]);
    const { partitions, files } = await list(root);
    expect(partitions.map(({ name }) => name)).toEqual(["z", "b"]);
    expect(files.map((file) => file.partitionValues)).toEqual([
      [null, "1"],
      ["x", "2"],
    ]);
    expect((await list(`${root}/z=x`)).partitions).toEqual([{ name: "b", type: "INT32" }]);
    expect((await list(`${root}/*`)).partitions).toEqual([]);
    expect((await list(`${root}/b=1/f`)).partitions).toEqual([]);
  });

  test("without a TsFile decide nothing", async () => {
    const root = folderWith({ "k=1/part": "TsFile", "k=old/notes": "text", "other=1/empty": "" });
    const { partitions, names } = await list(root);
    expect([partitions, names]).toEqual([[{ name: "k", type: "INT32" }], ["k=1/part"]]);
  });

  test("may not give one column two values", async () => {
    expect((await failureOf(list(folderWith(["k=1/k=2/f"])))).code).toBe("SCHEMA_CONFLICT");
  });
});

describe("deletion files", () => {
  const modsOf = async (source) => {
    const [file] = (await list(source)).files;
    return (await file.readMods()).map(({ format, bytes }) => [format, textOf(bytes)]);
  };

  test("are found however the file is reached", async () => {
    const root = folderWith({
      "d/f": "TsFile",
      "d/f.mods": "1",
      "d/f.mods2": "2",
      "e/": "",
      g: "",
    });
    symlinkSync("../d/f", `${root}/e/link`);
    for (const source of ["d", "d/f", "d/*", "*/f", "e", "e/link"]) {
      expect(await modsOf(`${root}/${source}`)).toEqual([
        ["mods", "1"],
        ["mods2", "2"],
      ]);
    }
    expect(await modsOf(`${root}/g`)).toEqual([]);
  });

  test("that cannot be read are an error", async () => {
    const root = folderWith(["a/f", "a/f.mods/", "b/f", "c/f", "c/f.mods"]);
    symlinkSync("gone", `${root}/b/f.mods2`);
    for (const source of ["a", "a/f", "b", "b/f"]) {
      const { code, message } = await failureOf(modsOf(`${root}/${source}`));
      expect([code, message]).toEqual(["IO_ERROR", expect.stringContaining("f.mods")]);
    }
    const [file] = (await list(`${root}/c`)).files;
    unlinkSync(`${root}/c/f.mods`);
    expect((await failureOf(file.readMods())).code).toBe("IO_ERROR");
  });
});

test("a list keeps the user's order, of all kinds of source", async () => {
  const root = folderWith(["k=1/a", "z:1"]);
  const { names, files } = await list([`${root}/z:1`, new Blob(["blob"]), root]);
  expect(names).toEqual(["z:1", "the Blob", "k=1/a", "z:1"]);
  expect(files.map((file) => file.isNamed)).toEqual([true, true, false, false]);
  expect(files.map((file) => file.partitionValues[0])).toEqual([null, null, "1", null]);
  expect(textOf(await (await files[1].open()).slice(1, 4))).toBe("lob");
});

test("what gives no files is named", async () => {
  const root = folderWith(["empty/", "hidden/_SUCCESS", "file"]);
  for (const name of ["absent", "file/below", "empty", "hidden", "absent-*", "absent/*", "emp*"]) {
    const { code, message } = await failureOf(list(`${root}/${name}`));
    expect([code, message]).toEqual(["NOT_FOUND", expect.stringContaining(`${root}/${name}`)]);
  }
});

test.each([
  [[], "INVALID_OPTION"],
  ["", "INVALID_OPTION"],
  [null, "INVALID_OPTION"],
  [[7], "INVALID_OPTION"],
  [[["nested"]], "INVALID_OPTION"],
  ["file:///a%2Fb", "INVALID_OPTION"],
  ["s3://key:secret@bucket/a", "UNSUPPORTED"],
  [new URL("data:,secret"), "UNSUPPORTED"],
  ["C:/absent.tsfile", "NOT_FOUND"],
  ["backup:absent.tsfile", "NOT_FOUND"],
  ["{a,b}".repeat(20), "LIMIT_EXCEEDED"],
])("the source %j is refused", async (source, expected) => {
  const { code, message } = await failureOf(list(source));
  expect(code).toBe(expected);
  expect(message).not.toContain("secret");
});

test("a signal stops a search", async () => {
  const controller = new AbortController();
  const listing = list(folderWith(["a/b/c"]), { signal: controller.signal });
  controller.abort();
  expect((await failureOf(listing)).code).toBe("ABORTED");
});
