import java.util.*;
import org.apache.tsfile.enums.TSDataType;
import org.apache.tsfile.read.*;
import org.apache.tsfile.read.common.Path;
import org.apache.tsfile.read.expression.QueryExpression;
import org.apache.tsfile.read.expression.impl.SingleSeriesExpression;
import org.apache.tsfile.read.filter.basic.Filter;
import org.apache.tsfile.read.filter.factory.*;
import org.apache.tsfile.read.query.dataset.QueryDataSet;
import org.apache.tsfile.utils.Binary;

/**
 * Query FILE [DEVICE MEASUREMENT TYPE BOUND]...: for each series, a line of the times at which its
 * value is above the bound. The path goes through Apache's parser, and the filter uses statistics.
 */
public class Query {
  public static void main(String[] args) throws Exception {
    try (TsFileReader reader = new TsFileReader(new TsFileSequenceReader(args[0]))) {
      for (int i = 1; i < args.length; i += 4) {
        Path path = new Path(args[i], args[i + 1], true);
        TSDataType type = TSDataType.valueOf(args[i + 2]);
        Filter above = ValueFilterApi.gt(0, parse(type, args[i + 3]), type);
        var condition = new SingleSeriesExpression(path, above);
        QueryDataSet rows =
            reader.query(QueryExpression.create(new ArrayList<>(List.of(path)), condition));
        List<Long> times = new ArrayList<>();
        while (rows.hasNext()) times.add(rows.next().getTimestamp());
        System.out.println(times);
      }
    }
  }

  static Object parse(TSDataType type, String text) {
    return switch (type) {
      case INT32, DATE -> Integer.valueOf(text);
      case INT64, TIMESTAMP -> Long.valueOf(text);
      case FLOAT -> Float.valueOf(text);
      case DOUBLE -> Double.valueOf(text);
      default -> new Binary(text.getBytes());
    };
  }
}
