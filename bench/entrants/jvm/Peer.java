import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Hashtable;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Runs one workload on one of the JVM's maps, as jvm.cpp asks over standard input. The arguments
 * are the map, the kind of workload and the concurrency level. Each reply starts with a text that
 * says what went wrong, and is empty if nothing did.
 */
final class Peer {
  private Peer() {}

  private static Fixture fixture(String kind, Input input) {
    switch (kind) {
      case "mix":
        return new SteadyFixtures.Mix(input);
      case "hot_key":
        return new SteadyFixtures.HotKey(input);
      case "size_beside_writers":
        return new SteadyFixtures.SizeBesideWriters(input);
      case "lookup_chain":
        return new SteadyFixtures.LookupChain(input);
      case "growth":
        return new GrowingFixtures.Growth(input);
      case "put_latency":
        return new GrowingFixtures.PutLatency(input);
      case "memory":
        return new GrowingFixtures.Memory(input);
      case "word_count":
        return new GrowingFixtures.WordCount(input);
      default:
        throw new IllegalArgumentException(kind);
    }
  }

  private static Map<Object, Object> newMap(String name, int level) {
    if (name.equals("Hashtable")) {
      return new Hashtable<>();
    }
    return level == 0 ? new ConcurrentHashMap<>() : new ConcurrentHashMap<>(16, 0.75f, level);
  }

  private static void writeText(DataOutputStream out, String text) throws IOException {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static void writeInts(DataOutputStream out, int[] numbers) throws IOException {
    out.writeInt(numbers.length);
    for (int number : numbers) {
      out.writeInt(number);
    }
  }

  private static void run(Fixture fixture, DataInputStream in, DataOutputStream out)
      throws IOException, InterruptedException {
    in.readFully(fixture.input.ops, 0, in.readInt());
    Team team = new Team(in.readInt(), in.readDouble());
    int firstIndex = in.readInt();
    int[] threadIds = team.start((index, self) -> fixture.work(firstIndex + index, self));
    // Java cannot pin a thread to a core, so the other side does, and then says go.
    writeText(out, "");
    writeInts(out, threadIds);
    out.flush();
    in.readByte();
    team.finish();
    writeText(out, "");
    out.writeDouble(team.operations.get());
    out.writeDouble(team.seconds());
    out.writeDouble(fixture.metric);
    writeInts(out, fixture.latencies);
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    var in = new DataInputStream(new BufferedInputStream(System.in, 1 << 16));
    var out = new DataOutputStream(new BufferedOutputStream(System.out, 1 << 16));
    Fixture fixture = fixture(arguments[1], new Input(in));
    for (int request = in.read(); request >= 0; request = in.read()) {
      try {
        if (request == 'r') {
          run(fixture, in, out);
        } else if (request == 's') {
          fixture.setUp(newMap(arguments[0], Integer.parseInt(arguments[2])));
          writeText(out, "");
        } else {
          fixture.check();
          writeText(out, "");
        }
      } catch (IllegalStateException | OutOfMemoryError error) {
        writeText(out, error.toString());
      }
      out.flush();
    }
  }
}
