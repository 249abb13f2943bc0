import { symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { folderWith, list } from "./support.js";

const SEQUENCE = "sequence/root.db/3/-1";
const UNSEQUENCE = "unsequence/root.db/3/-1";

test("unsequence wins, then the higher version, then the later time", async () => {
  const oldestFirst = [
    `${SEQUENCE}/500-9-0-0.tsfile`,
    `${SEQUENCE}/100-10-0-0.tsfile`,
    `${UNSEQUENCE}/99-2-0-0.tsfile`,
    `${UNSEQUENCE}/100-2-0-0.tsfile`,
    `${UNSEQUENCE}/9223372036854775806-3-1-0.tsfile`,
    `${UNSEQUENCE}/9223372036854775807-3-0-0.tsfile`,
  ];
  const root = folderWith(oldestFirst);
  const named = oldestFirst.toReversed().map((name) => `${root}/${name}`);
  for (const source of [root, `${root}/**/*.tsfile`, named]) {
    const { files, names, isIoTDB, warnings } = await list(source);
    expect(files.map(({ precedence }) => oldestFirst[precedence])).toEqual(names);
    expect([isIoTDB, warnings]).toEqual([true, []]);
  }
});

test.each([
  ["sequence/fleet/5/2810/1-1-0-0.tsfile", "fleet"],
  ["unsequence/sequence/5/2810/1-1-0-0.tsfile", "sequence"],
  ["sequence/root.old/0/1600000000000-1-0.tsfile", "root.old"],
  ["sequence/root.older/1500000000000-101.tsfile", "root.older"],
  ["sequence/run/2024-11-15.tsfile", undefined],
  ["sequence/fleet/5/2810/a.tsfile", undefined],
  ["copies/fleet/5/2810/1-1-0-0.tsfile", undefined],
])("%s is in the database %s, from whichever level it is read", async (path, database) => {
  const root = folderWith([path]);
  const names = path.split("/");
  for (let depth = 0; depth <= names.length; depth++) {
    const source = [root, ...names.slice(0, depth)].join("/");
    symlinkSync(source, `${root}/.link${depth}`);
    for (const { isIoTDB, files } of [await list(source), await list(`${root}/.link${depth}`)]) {
      expect([isIoTDB, files[0].database]).toEqual([database !== undefined, database]);
    }
  }
});

describe("a source without unsequence", () => {
  const FILES = [
    `${SEQUENCE}/1-1-0-0.tsfile`,
    `${UNSEQUENCE}/2-2-0-0.tsfile`,
    "sequence/root.db/3/7/1-1-0-0.tsfile",
    "unsequence/root.db/3/7/2-2-1-0.inner",
    "sequence/root.calm/4/7/1-1-0-0.tsfile",
    "sequence/root.late/5/7/1-1-0-0.tsfile",
    "unsequence/root.late/5/8/1-1-0-0.tsfile",
  ];

  test.each(["sequence", "seq*", "sequence/root.late", SEQUENCE, FILES[0]])(
    "warns for %s",
    async (source) => {
      const { codes } = await list(`${folderWith(FILES)}/${source}`);
      expect(codes).toEqual(["UNSEQUENCE_NOT_READ"]);
    },
  );

  test.each([
    [["sequence/root.calm"]],
    [["sequence/root.db/3/7"]],
    [["unsequence/root.late"]],
    [["*/root.db/3/-1"]],
    [[SEQUENCE, UNSEQUENCE]],
  ])("is silent for %j", async (sources) => {
    const root = folderWith(FILES);
    expect((await list(sources.map((source) => `${root}/${source}`))).codes).toEqual([]);
  });
});

describe("what the server would not read", () => {
  const DATA = "data/datanode/data";
  const SERVED = `${DATA}/${SEQUENCE}/1-1-0-0.tsfile`;
  const SNAPSHOT = `${DATA}/snapshot/root.db-3/12`;
  const COPIES = [
    `${DATA}/${SEQUENCE}/1-1-1-0.inner`,
    `${DATA}/${SEQUENCE}/1-1-0-1.cross`,
    `${DATA}/${SEQUENCE}/1-1-0-0.tsfile.bak`,
    `${DATA}/${SEQUENCE}/old/1-1-0-0.tsfile`,
    `${SNAPSHOT}/${SEQUENCE}/0-1-0-0.tsfile`,
    `${DATA}/load/uuid/1-1-0-0.tsfile`,
    `${DATA}/pipe/tsfile/sequence-root.db-3-0-1-1-0-0.tsfile`,
    `data/datanode/consensus/data_region/1_3/snapshot_1/${SEQUENCE}/0-1-0-0.tsfile`,
    "data/datanode/system/pipe/receiver/a.tsfile",
    "ext/load/pending/b.tsfile",
  ];

  test("is left out and named", async () => {
    const root = folderWith({
      ...Object.fromEntries([SERVED, ...COPIES].map((name) => [name, "TsFile"])),
      "conf/iotdb-system.properties": "text",
      "data/datanode/system/schema/tlog.txt": "text",
    });
    for (const source of [root, `${root}/**`]) {
      const { names, isIoTDB, codes, warnings } = await list(source);
      expect([names, isIoTDB, codes]).toEqual([[SERVED], true, ["IOTDB_FILES_LEFT_OUT"]]);
      const named = warnings[0].message.split(`\n  ${root}/`).slice(1);
      expect(named).toEqual(COPIES.toSorted());
    }
    expect((await list(`${root}/${DATA}/${SEQUENCE}`)).names).toEqual([SERVED]);
  });

  test("can be read by naming it", async () => {
    const root = folderWith([SERVED, ...COPIES]);
    expect((await list(`${root}/${SNAPSHOT}`)).names).toEqual([COPIES[4]]);
    expect((await list(`${root}/${COPIES[0]}`)).names).toEqual([COPIES[0]]);
  });

  test("does not come back when all data was deleted", async () => {
    const root = folderWith([`${SEQUENCE}/`, "unsequence/", "pipe/tsfile/a.tsfile"]);
    await expect(list(root)).rejects.toMatchObject({ code: "NOT_FOUND" });
  });

  test.each([
    ["before the old files go", ["1-1-0-0", "2-2-0-0", "1-1-1-0"], ["1-1-0-0", "2-2-0-0"]],
    ["while the old files go", ["2-2-0-0", "1-1-1-0"], ["1-1-1-0"]],
    ["with the new file elsewhere", ["2-2-0-0"], ["2-2-0-0"]],
  ])("of a compaction that stopped %s", async (_, present, kept) => {
    const pathOf = (stem) => `${SEQUENCE}/${stem}.tsfile`;
    const root = folderWith({
      ...Object.fromEntries(present.map((stem) => [pathOf(stem), "TsFile"])),
      [`${SEQUENCE}/1-1-1-0.inner.inner-compaction.log`]:
        "source sequence root.db 3 -1 1-1-0-0.tsfile\r\n" +
        "source sequence root.db 3 -1 2-2-0-0.tsfile\n" +
        "target sequence root.db 3 -1 1-1-1-0.inner\n",
    });
    const { names, warnings } = await list(root);
    expect(names).toEqual(kept.map(pathOf));
    expect(warnings).toHaveLength(present.length > kept.length ? 1 : 0);
  });
});

test("other TsFiles beside a data folder are kept, with a warning that nothing is merged", async () => {
  const files = ["exports/a.tsfile", `iotdb/${SEQUENCE}/1-1-0-0.tsfile`];
  const root = folderWith(files);
  const { names, isIoTDB, codes } = await list(root);
  expect([names, isIoTDB, codes]).toEqual([files, false, ["IOTDB_FILES_NOT_MERGED"]]);
  expect((await list(root, { merge: true })).codes).toEqual([]);
});
