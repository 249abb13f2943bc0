import java.io.File;
import java.util.*;
import org.apache.tsfile.block.column.Column;
import org.apache.tsfile.enums.*;
import org.apache.tsfile.file.metadata.*;
import org.apache.tsfile.file.metadata.enums.*;
import org.apache.tsfile.read.TsFileSequenceReader;
import org.apache.tsfile.read.common.*;
import org.apache.tsfile.read.common.block.TsBlock;
import org.apache.tsfile.read.controller.*;
import org.apache.tsfile.read.expression.ExpressionTree;
import org.apache.tsfile.read.filter.basic.Filter;
import org.apache.tsfile.read.filter.factory.TagFilterBuilder;
import org.apache.tsfile.read.query.executor.TableQueryExecutor;
import org.apache.tsfile.read.reader.block.TsBlockReader;
import org.apache.tsfile.read.reader.series.FileSeriesReader;
import org.apache.tsfile.write.TsFileWriter;
import org.apache.tsfile.write.record.Tablet;
import org.apache.tsfile.write.schema.*;

/** Writes the workloads, and times Apache's Java library on them through its batch interfaces. */
public class Peer {
  record Totals(long rows, double sum) {}

  static final long START = 1_700_000_000_000L;
  static final List<String> FIELDS = List.of("counter", "power", "pressure", "state", "temperature");
  static final List<TSDataType> TYPES =
      List.of(TSDataType.INT64, TSDataType.DOUBLE, TSDataType.FLOAT, TSDataType.INT32, TSDataType.DOUBLE);
  static final List<String> COLUMNS = join(List.of("site", "device"), FIELDS);
  static final List<TSDataType> COLUMN_TYPES = join(List.of(TSDataType.STRING, TSDataType.STRING), TYPES);
  static final List<ColumnCategory> CATEGORIES =
      join(Collections.nCopies(2, ColumnCategory.TAG), Collections.nCopies(5, ColumnCategory.FIELD));
  static final TableSchema TABLE = new TableSchema("readings", COLUMNS, COLUMN_TYPES, CATEGORIES);

  static <T> List<T> join(List<T> a, List<T> b) {
    List<T> all = new ArrayList<>(a);
    all.addAll(b);
    return all;
  }

  static List<IMeasurementSchema> treeSchema() {
    List<IMeasurementSchema> schema = new ArrayList<>();
    for (int i = 0; i < 5; i++) schema.add(new MeasurementSchema(FIELDS.get(i), TYPES.get(i)));
    return schema;
  }

  /** A jittered one-second clock, two-decimal walks, full-precision noise, a counter, a state. */
  static Tablet tablet(int index, int rows, long start, boolean tree, Random random) {
    String site = String.format("s%02d", index % 10);
    String device = String.format("d%05d", index);
    Tablet tablet =
        tree
            ? new Tablet("root.plant." + site + "." + device, treeSchema(), rows)
            : new Tablet("readings", COLUMNS, COLUMN_TYPES, CATEGORIES, rows);
    int first = tree ? 0 : 2;
    int state = 0;
    long counter = 0;
    double temperature = 20;
    double pressure = 100;
    for (int row = 0; row < rows; row++) {
      tablet.addTimestamp(row, start + row * 1000L + random.nextInt(20));
      if (!tree) {
        tablet.addValue(row, 0, site);
        tablet.addValue(row, 1, device);
      }
      if (random.nextInt(100) == 0) state = random.nextInt(8);
      counter += random.nextInt(50);
      double power = 500 + 40 * random.nextGaussian();
      pressure += 0.05 * random.nextGaussian();
      temperature += 0.02 * random.nextGaussian();
      tablet.addValue(row, first, counter);
      tablet.addValue(row, first + 1, power);
      tablet.addValue(row, first + 2, (float) (Math.round(pressure * 100) / 100.0));
      tablet.addValue(row, first + 3, state);
      tablet.addValue(row, first + 4, Math.round(temperature * 100) / 100.0);
    }
    return tablet;
  }

  /** Holds one device's rows at a time, and the writer flushes as its memory fills. */
  static void make(String path, int devices, int rows, long start, boolean tree, Random random)
      throws Exception {
    try (TsFileWriter writer = new TsFileWriter(new File(path))) {
      if (!tree) writer.registerTableSchema(TABLE);
      for (int index = 0; index < devices; index++) {
        Tablet tablet = tablet(index, rows, start, tree, random);
        if (tree) {
          writer.registerTimeseries(new Path(tablet.getDeviceId()), treeSchema());
          writer.writeTree(tablet);
        } else {
          writer.writeTable(tablet);
        }
      }
    }
  }

  /** Files of two devices and 50 seconds each, one after another, in folders of a thousand. */
  static void makeMany(String folder, int count) throws Exception {
    Random random = new Random(1);
    for (int index = 0; index < count; index++) {
      String path = String.format("%s/%d/%05d.tsfile", folder, index / 1000, index);
      make(path, 2, 50, START + index * 50_000L, false, random);
    }
  }

  static Totals scanTable(String path, Filter tag, long from, long to, boolean sum)
      throws Exception {
    long rows = 0;
    double total = 0;
    try (TsFileSequenceReader file = new TsFileSequenceReader(path)) {
      var executor =
          new TableQueryExecutor(
              new MetadataQuerierByFileImpl(file),
              new CachedChunkLoaderImpl(file),
              TableQueryExecutor.TableQueryOrdering.DEVICE);
      var range = new ExpressionTree.TimeBetweenAnd(from, to);
      TsBlockReader blocks = executor.query("readings", COLUMNS, range, tag, null);
      while (blocks.hasNext()) {
        TsBlock block = blocks.next();
        rows += block.getPositionCount();
        for (int index = 2; sum && index < COLUMNS.size(); index++) {
          Column column = block.getColumn(index);
          for (int row = 0; row < block.getPositionCount(); row++) {
            total += ((Number) column.getObject(row)).doubleValue();
          }
        }
      }
    }
    return new Totals(rows, total);
  }

  /** Series by series, without aligning them on time: less work than a table needs. */
  static Totals scanTree(String path, boolean sum) throws Exception {
    long points = 0;
    double total = 0;
    try (TsFileSequenceReader file = new TsFileSequenceReader(path)) {
      MetadataQuerierByFileImpl metadata = new MetadataQuerierByFileImpl(file);
      for (Path series : file.getAllPaths()) {
        var chunks = metadata.getChunkMetaDataList(series);
        var reader = new FileSeriesReader(new CachedChunkLoaderImpl(file), chunks, null);
        while (reader.hasNextBatch()) {
          BatchData batch = reader.nextBatch();
          points += batch.length();
          for (; sum && batch.hasCurrent(); batch.next()) {
            total += ((Number) batch.currentValue()).doubleValue();
          }
        }
      }
    }
    return new Totals(points / FIELDS.size(), total);
  }

  static Totals lookups(String path, boolean sum) throws Exception {
    Totals all = new Totals(0, 0);
    for (int index = 0; index < 10_000; index += 500) {
      Filter tag = new TagFilterBuilder(TABLE).eq("device", String.format("d%05d", index));
      Totals one = scanTable(path, tag, START + 50_000, START + 149_999, sum);
      all = new Totals(all.rows() + one.rows(), all.sum() + one.sum());
    }
    return all;
  }

  static Totals work(String workload, String path, boolean sum) throws Exception {
    return switch (workload) {
      case "table" -> scanTable(path, null, 0, Long.MAX_VALUE, sum);
      case "tree" -> scanTree(path, sum);
      case "lookup" -> lookups(path, sum);
      default -> throw new IllegalArgumentException(workload);
    };
  }

  static void measure(String workload, String path, int runs) throws Exception {
    Totals totals = work(workload, path, true);
    double best = Double.MAX_VALUE;
    for (int run = 0; run < runs; run++) {
      long start = System.nanoTime();
      work(workload, path, false);
      best = Math.min(best, (System.nanoTime() - start) / 1e9);
    }
    System.out.printf(
        "{\"seconds\":%s,\"rows\":%s,\"sum\":%s}%n", best, totals.rows(), totals.sum());
  }

  /** Times writing plant from tablets in memory. */
  static void measureWrite(String path, int runs) throws Exception {
    Random random = new Random(1);
    List<Tablet> tablets = new ArrayList<>();
    for (int index = 0; index < 100; index++) tablets.add(tablet(index, 40_000, START, false, random));
    double best = Double.MAX_VALUE;
    for (int run = 0; run <= runs; run++) {
      new File(path).delete();
      long start = System.nanoTime();
      try (TsFileWriter writer = new TsFileWriter(new File(path))) {
        writer.registerTableSchema(TABLE);
        for (Tablet tablet : tablets) writer.writeTable(tablet);
      }
      best = Math.min(best, (System.nanoTime() - start) / 1e9);
    }
    System.out.printf("{\"seconds\":%s}%n", best);
  }

  /** Either `make FILE DEVICES ROWS table|tree`, or `WORKLOAD FILE RUNS [OUTPUT]`. */
  public static void main(String[] args) throws Exception {
    if (args[0].equals("make")) {
      int devices = Integer.parseInt(args[2]);
      int rows = Integer.parseInt(args[3]);
      make(args[1], devices, rows, START, args[4].equals("tree"), new Random(1));
    } else if (args[0].equals("write")) {
      measureWrite(args[3], Integer.parseInt(args[2]));
    } else if (args[0].equals("make-many")) {
      makeMany(args[1], Integer.parseInt(args[2]));
    } else {
      measure(args[0], args[1], Integer.parseInt(args[2]));
    }
  }
}
