import java.io.File;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.apache.tsfile.enums.ColumnCategory;
import org.apache.tsfile.enums.TSDataType;
import org.apache.tsfile.file.metadata.TableSchema;
import org.apache.tsfile.write.TsFileWriter;
import org.apache.tsfile.write.record.Tablet;

/** Writes examples/plant.tsfile: one made-up day of six machines at three sites. */
public class ExamplePlant {
  record Machine(String site, String device, double ratedKilowatts, double ambient) {}

  static final List<Machine> MACHINES =
      List.of(
          new Machine("austin", "compressor-1", 75, 24),
          new Machine("austin", "pump-1", 22, 24),
          new Machine("hamburg", "compressor-2", 90, 11),
          new Machine("hamburg", "pump-2", 18, 11),
          new Machine("osaka", "compressor-3", 55, 17),
          new Machine("osaka", "pump-3", 30, 17));

  static final List<String> COLUMNS =
      List.of("site", "device", "temperature", "pressure", "power", "rpm", "status");
  static final List<TSDataType> TYPES =
      List.of(
          TSDataType.STRING,
          TSDataType.STRING,
          TSDataType.DOUBLE,
          TSDataType.FLOAT,
          TSDataType.DOUBLE,
          TSDataType.INT32,
          TSDataType.STRING);
  static final List<ColumnCategory> CATEGORIES =
      List.of(
          ColumnCategory.TAG,
          ColumnCategory.TAG,
          ColumnCategory.FIELD,
          ColumnCategory.FIELD,
          ColumnCategory.FIELD,
          ColumnCategory.FIELD,
          ColumnCategory.FIELD);

  static final long MIDNIGHT = Instant.parse("2025-06-02T00:00:00Z").toEpochMilli();
  static final int STEP_MINUTES = 2;
  static final int ROWS = 24 * 60 / STEP_MINUTES;

  public static void main(String[] args) throws Exception {
    File file = new File(args[0]);
    file.delete();
    Random random = new Random(2025);
    try (TsFileWriter writer = new TsFileWriter(file)) {
      writer.registerTableSchema(new TableSchema("readings", COLUMNS, TYPES, CATEGORIES));
      for (Machine machine : MACHINES) writer.writeTable(day(machine, random));
    }
  }

  static Tablet day(Machine machine, Random random) {
    Tablet tablet = new Tablet("readings", COLUMNS, TYPES, CATEGORIES, ROWS);
    double drift = 0;
    for (int step = 0; step < ROWS; step++) {
      double hour = step * STEP_MINUTES / 60.0;
      boolean offline = machine.device().equals("pump-1") && hour >= 9 && hour < 10.5;
      boolean gaugeDead = machine.device().equals("pump-3") && hour >= 17 && hour < 19;
      if (offline) continue;

      drift = 0.95 * drift + 0.008 * random.nextGaussian();
      double load = 0.55 - 0.35 * Math.cos(2 * Math.PI * (hour - 1) / 24) + drift;
      double air = machine.ambient() - 5 * Math.cos(2 * Math.PI * (hour - 3) / 24);
      double fault = machine.device().equals("compressor-2") ? spike(hour, 14.5) : 0;
      double temperature = air + 40 * load + 38 * fault + 0.15 * random.nextGaussian();
      double pressure = 4 + 4 * load - 2.5 * fault + 0.03 * random.nextGaussian();

      int row = tablet.getRowSize();
      tablet.addTimestamp(row, MIDNIGHT + step * STEP_MINUTES * 60_000L);
      tablet.addValue(row, 0, machine.site());
      tablet.addValue(row, 1, machine.device());
      tablet.addValue(row, 2, round(temperature, 10));
      if (!gaugeDead) tablet.addValue(row, 3, (float) round(pressure, 100));
      tablet.addValue(row, 4, round(machine.ratedKilowatts() * (load + 0.3 * fault), 10));
      tablet.addValue(row, 5, (int) (900 + 2100 * load - 800 * fault + 6 * random.nextGaussian()));
      tablet.addValue(row, 6, fault > 0.3 ? "overheating" : load < 0.25 ? "idle" : "running");
    }
    return tablet;
  }

  /** From 0 to 1 within minutes before the peak, then a slow cooling. */
  static double spike(double hour, double peak) {
    return Math.exp(hour < peak ? (hour - peak) * 12 : (peak - hour) * 3);
  }

  static double round(double value, int scale) {
    return Math.round(value * scale) / (double) scale;
  }
}
