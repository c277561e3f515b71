import java.util.Map;

/** One workload on one of the JVM's maps; see core/fixture.hpp. A key's value is its original. */
abstract class Fixture {
  protected final Input input;
  protected Map<Object, Object> map;

  /** The one figure that the workload measures besides speed, if any. */
  protected double metric;
  protected int[] latencies = new int[0];

  Fixture(Input input) {
    this.input = input;
  }

  /** Takes an empty map, and ends with a collection so that none is owed when timing starts. */
  void setUp(Map<Object, Object> empty) {
    map = empty;
    fill();
    System.gc();
  }

  void fill() {}

  abstract long work(int index, Team team);

  abstract void check();

  static void expectEqual(long found, long expected, String what) {
    if (found != expected) {
      throw new IllegalStateException(what + " is " + found + ", not " + expected);
    }
  }

  static long fingerprint(Object key) {
    return key instanceof Long ? (Long) key : key.hashCode();
  }

  long sumOf(Object[] keys) {
    long sum = 0;
    for (Object key : keys) {
      sum += fingerprint(input.fresh(key));
    }
    return sum;
  }

  void expectContents(long entries, long keySum) {
    expectEqual(map.size(), entries, "size()");
    expectEqual(sumOf(map.keySet().toArray()), keySum, "the sum of the keys");
    expectEqual(sumOf(map.values().toArray()), keySum, "the sum of the values");
  }
}
