import com.google.gson.Gson;
import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import org.apache.iotdb.isession.*;
import org.apache.iotdb.session.*;
import org.apache.tsfile.read.common.*;

/**
 * Sql URL tree|table: runs a statement from each line of input with IoTDB's own client. For each
 * that starts with "select", it prints the rows as ndjson and then an empty line.
 */
public class Sql {
  static final PrintStream OUT =
      new PrintStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)), false, StandardCharsets.UTF_8);

  public static void main(String[] args) throws Exception {
    List<String> urls = List.of(args[0]);
    var lines = new String(System.in.readAllBytes(), StandardCharsets.UTF_8).lines().toList();
    if (args[1].equals("table")) {
      try (var session = new TableSessionBuilder().nodeUrls(urls).enableAutoFetch(false).build()) {
        for (String sql : lines) {
          if (sql.startsWith("select")) print(session.executeQueryStatement(sql));
          else session.executeNonQueryStatement(sql);
        }
      }
    } else {
      try (Session session = new Session.Builder().nodeUrls(urls).enableAutoFetch(false).build()) {
        session.open();
        for (String sql : lines) {
          if (sql.startsWith("select")) print(session.executeQueryStatement(sql));
          else session.executeNonQueryStatement(sql);
        }
      }
    }
    OUT.flush();
  }

  static void print(SessionDataSet result) throws Exception {
    Gson gson = new Gson();
    List<String> names = result.getColumnNames();
    List<String> types = result.getColumnTypes();
    SessionDataSet.DataIterator rows = result.iterator();
    while (rows.next()) {
      Map<String, Object> row = new LinkedHashMap<>();
      for (int i = 0; i < names.size(); i++) {
        if (rows.isNull(i + 1)) continue;
        String name = Map.of("Time", "time", "Device", "device_name").getOrDefault(names.get(i), names.get(i));
        row.put(name, types.get(i).equals("TIMESTAMP") ? rows.getLong(i + 1) : rows.getString(i + 1));
      }
      OUT.println(gson.toJson(row));
    }
    OUT.println();
  }
}
