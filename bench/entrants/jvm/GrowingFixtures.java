import java.util.HashMap;
import java.util.Map;

/** The workloads of core/growing_fixtures.cpp. Each takes one run after each set-up. */
final class GrowingFixtures {
  private GrowingFixtures() {}

  /** Shares items out among the threads, in batches that the JIT compiles whole. */
  abstract static class Pass extends Fixture {
    final Object[] items;

    Pass(Input input, Object[] items) {
      super(input);
      this.items = items;
    }

    abstract void batch(int from, int to);

    @Override
    long work(int index, Team team) {
      int first = team.first(index, items.length);
      int last = team.first(index + 1, items.length);
      for (int from = first; from < last; from += input.batch) {
        batch(from, Math.min(from + input.batch, last));
      }
      return last - first;
    }

    @Override
    void check() {
      expectContents(items.length, sumOf(items));
    }
  }

  static final class Growth extends Pass {
    Growth(Input input) {
      super(input, input.keys);
    }

    @Override
    void batch(int from, int to) {
      var target = map;
      for (int i = from; i < to; i++) {
        target.putIfAbsent(items[i], items[i]);
      }
    }
  }

  static final class PutLatency extends Pass {
    PutLatency(Input input) {
      super(input, input.keys);
      latencies = new int[items.length];
    }

    @Override
    void batch(int from, int to) {
      var target = map;
      long before = System.nanoTime();
      for (int i = from; i < to; i++) {
        target.putIfAbsent(items[i], items[i]);
        long after = System.nanoTime();
        latencies[i] = (int) Math.min(after - before, Integer.MAX_VALUE);
        before = after;
      }
    }
  }

  /** The metric is the growth of the live heap, with a box for each key and each value. */
  static final class Memory extends Pass {
    Memory(Input input) {
      super(input, input.keys);
    }

    private static long liveBytes() {
      System.gc();
      return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    @Override
    long work(int index, Team team) {
      long before = liveBytes();
      long entries = super.work(index, team);
      metric = liveBytes() - before;
      return entries;
    }

    @Override
    void batch(int from, int to) {
      for (int i = from; i < to; i++) {
        long number = (Long) items[i];
        map.putIfAbsent(number, number);
      }
    }
  }

  static final class WordCount extends Pass {
    private final Map<Object, Long> expected = new HashMap<>();

    WordCount(Input input) {
      super(input, input.stream);
      for (Object word : items) {
        expected.merge(input.fresh(word), 1L, Long::sum);
      }
    }

    @Override
    void batch(int from, int to) {
      var target = map;
      for (int i = from; i < to; i++) {
        target.merge(input.fresh(items[i]), 1L, (old, one) -> (Long) old + 1);
      }
    }

    @Override
    void check() {
      expectEqual(map.size(), expected.size(), "the number of distinct words");
      map.forEach((word, count) -> expectEqual((Long) count, expected.get(word), "a word's count"));
    }
  }
}
