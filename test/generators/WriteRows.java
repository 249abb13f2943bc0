import java.io.BufferedReader;
import java.io.File;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.*;
import org.apache.tsfile.common.conf.TSFileDescriptor;
import org.apache.tsfile.enums.ColumnCategory;
import org.apache.tsfile.enums.TSDataType;
import org.apache.tsfile.file.metadata.TableSchema;
import org.apache.tsfile.file.metadata.enums.CompressionType;
import org.apache.tsfile.file.metadata.enums.TSEncoding;
import org.apache.tsfile.read.common.Path;
import org.apache.tsfile.write.TsFileWriter;
import org.apache.tsfile.write.record.Tablet;
import org.apache.tsfile.write.schema.IMeasurementSchema;
import org.apache.tsfile.write.schema.MeasurementSchema;

/**
 * WriteRows FILE tree|aligned|table PAGE_POINTS: writes the script on standard input with Apache's
 * Java library. write-rows.ts describes the script.
 */
public class WriteRows {
  final List<IMeasurementSchema> columns = new ArrayList<>();
  final List<ColumnCategory> categories = new ArrayList<>();
  final Set<String> registered = new HashSet<>();
  final TsFileWriter writer;
  final String model;

  WriteRows(TsFileWriter writer, String model) {
    this.writer = writer;
    this.model = model;
  }

  public static void main(String[] args) throws Exception {
    TSFileDescriptor.getInstance().getConfig().setMaxNumberOfPointsInPage(Integer.parseInt(args[2]));
    var script = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    try (TsFileWriter writer = new TsFileWriter(new File(args[0]))) {
      new WriteRows(writer, args[1]).follow(script);
    }
  }

  void follow(BufferedReader script) throws Exception {
    for (String line; (line = script.readLine()) != null; ) {
      String[] words = line.split(" ");
      switch (words[0]) {
        case "column" -> addColumn(words);
        case "tablet" -> writeTablet(words[1], Integer.parseInt(words[2]), script);
        case "flush" -> writer.flush();
        default -> throw new IllegalArgumentException(line);
      }
    }
  }

  void addColumn(String[] words) {
    categories.add(ColumnCategory.valueOf(words[2]));
    columns.add(
        new MeasurementSchema(
            words[1],
            TSDataType.valueOf(words[3]),
            TSEncoding.valueOf(words[4]),
            CompressionType.valueOf(words[5])));
  }

  void writeTablet(String target, int rows, BufferedReader script) throws Exception {
    if (registered.add(target)) register(target);
    List<String> names = columns.stream().map(IMeasurementSchema::getMeasurementName).toList();
    List<TSDataType> types = columns.stream().map(IMeasurementSchema::getType).toList();
    Tablet tablet =
        model.equals("table")
            ? new Tablet(target, names, types, categories, rows)
            : new Tablet(target, columns, rows);
    for (int row = 0; row < rows; row++) {
      String[] cells = script.readLine().split(" ");
      tablet.addTimestamp(row, Long.parseLong(cells[0]));
      for (int column = 0; column < columns.size(); column++) {
        if (!cells[column + 1].equals("null")) addValue(tablet, row, column, cells[column + 1]);
      }
    }
    if (model.equals("table")) writer.writeTable(tablet);
    else writer.writeTree(tablet);
  }

  void register(String target) throws Exception {
    switch (model) {
      case "tree" -> writer.registerTimeseries(new Path(target), columns);
      case "aligned" -> writer.registerAlignedTimeseries(target, columns);
      case "table" -> writer.registerTableSchema(new TableSchema(target, columns, categories));
      default -> throw new IllegalArgumentException(model);
    }
  }

  void addValue(Tablet tablet, int row, int column, String cell) {
    switch (columns.get(column).getType()) {
      case BOOLEAN -> tablet.addValue(row, column, Boolean.parseBoolean(cell));
      case INT32 -> tablet.addValue(row, column, Integer.parseInt(cell));
      case INT64, TIMESTAMP -> tablet.addValue(row, column, Long.parseLong(cell));
      case FLOAT -> tablet.addValue(row, column, (float) Double.parseDouble(cell));
      case DOUBLE -> tablet.addValue(row, column, Double.parseDouble(cell));
      case DATE -> tablet.addValue(row, column, LocalDate.parse(cell));
      default -> tablet.addValue(row, column, HexFormat.of().parseHex(cell.substring(2)));
    }
  }
}
