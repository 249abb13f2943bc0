import java.io.File;
import java.io.OutputStream;
import java.net.URI;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.MiniDFSNNTopology;
import org.apache.hadoop.hdfs.server.namenode.NameNode;
import org.apache.hadoop.hdfs.server.namenode.ha.ConfiguredFailoverProxyProvider;

/**
 * `Launch FOLDER [KEY=VALUE ...]` runs an active NameNode, a standby and a DataNode on free
 * loopback ports until standard input ends.
 */
public class Launch {
  public static void main(String[] args) {
    try {
      start(args);
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (Throwable error) {
      error.printStackTrace();
    }
    // The data is temporary, so an orderly shutdown would only cost time.
    Runtime.getRuntime().halt(0);
  }

  private static void start(String[] args) throws Exception {
    Configuration conf = new Configuration();
    conf.set("dfs.datanode.hostname", "127.0.0.1");
    // The DataNode serves WebHDFS as a client of the nameservice.
    conf.set(
        "dfs.client.failover.proxy.provider.minidfs-ns",
        ConfiguredFailoverProxyProvider.class.getName());
    for (int i = 1; i < args.length; i++) {
      String[] pair = args[i].split("=", 2);
      conf.set(pair[0], pair[1]);
    }
    MiniDFSCluster cluster =
        new MiniDFSCluster.Builder(conf, new File(args[0], "data"))
            .nnTopology(MiniDFSNNTopology.simpleHATopology())
            .numDataNodes(1)
            .build();
    cluster.waitActive();
    cluster.transitionToActive(0);

    NameNode active = cluster.getNameNode(0);
    int webPort = active.getHttpAddress().getPort();
    tryWriting(FileSystem.get(URI.create("webhdfs://127.0.0.1:" + webPort), conf));
    System.out.printf(
        "%nready: rpc %d, web %d, standby %d%n",
        active.getNameNodeAddress().getPort(),
        webPort,
        cluster.getNameNode(1).getHttpAddress().getPort());
  }

  private static void tryWriting(FileSystem files) throws Exception {
    Path probe = new Path("/startup-probe");
    try (FSDataOutputStream out = files.create(probe)) {
      out.write(1);
    }
    files.delete(probe, false);
  }
}
