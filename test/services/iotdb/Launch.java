import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Field;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import org.apache.iotdb.isession.ITableSession;
import org.apache.iotdb.session.TableSessionBuilder;

/**
 * `Launch MAIN_CLASS ARGS...` runs a node on loopback until standard input ends.
 * `Launch probe PORT [TRUST_STORE PASSWORD]` tries one write.
 */
public class Launch {
  public static void main(String[] args) throws Exception {
    if (args[0].equals("probe")) {
      probe(args);
      System.exit(0);
    }
    makeWildcardLoopback();
    Thread watcher = new Thread(Launch::haltAtEndOfInput);
    watcher.setDaemon(true);
    watcher.start();
    Object rest = Arrays.copyOfRange(args, 1, args.length);
    Class.forName(args[0]).getMethod("main", String[].class).invoke(null, rest);
  }

  private static void haltAtEndOfInput() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException error) {
      error.printStackTrace();
    }
    // The data is temporary, so an orderly shutdown would only cost time.
    Runtime.getRuntime().halt(0);
  }

  /**
   * IoTDB opens its listeners by port alone, whatever addresses are configured. The JDK keeps one
   * shared wildcard address object, so turning that into 127.0.0.1 confines all of them.
   */
  private static void makeWildcardLoopback() throws Exception {
    Field holderField = InetAddress.class.getDeclaredField("holder");
    holderField.setAccessible(true);
    Object holder = holderField.get(new InetSocketAddress(0).getAddress());
    Field address = holder.getClass().getDeclaredField("address");
    address.setAccessible(true);
    address.setInt(holder, 0x7f000001);
    if (!new InetSocketAddress(0).getAddress().isLoopbackAddress()) {
      throw new IllegalStateException("cannot confine listeners to loopback on this JDK");
    }
  }

  private static void probe(String[] args) throws Exception {
    List<String> urls = List.of("127.0.0.1:" + args[1]);
    TableSessionBuilder builder = new TableSessionBuilder().nodeUrls(urls).enableAutoFetch(false);
    if (args.length > 2) builder.useSSL(true).trustStore(args[2]).trustStorePwd(args[3]);
    try (ITableSession session = builder.build()) {
      session.executeNonQueryStatement("CREATE DATABASE IF NOT EXISTS startup_probe");
      session.executeNonQueryStatement("CREATE TABLE IF NOT EXISTS startup_probe.t (v INT32 FIELD)");
      session.executeNonQueryStatement("INSERT INTO startup_probe.t (time, v) VALUES (1, 1)");
      session.executeNonQueryStatement("DROP DATABASE startup_probe");
    }
  }
}
