import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The workloads of core/steady_fixtures.cpp. Each batch is a method of its own, so that the JIT
 * compiles it whole and not by on-stack replacement.
 */
final class SteadyFixtures {
  private SteadyFixtures() {}

  /** Runs batches until the time is up. */
  abstract static class Batched extends Fixture {
    Batched(Input input) {
      super(input);
    }

    /** The tally is the thread's own, at index {@code OWN} to keep off its neighbours' lines. */
    static final int OWN = 16;

    final AtomicLong count = new AtomicLong();
    final AtomicLong keySum = new AtomicLong();

    abstract void batch(long[] tally);

    int anyStart(int length) {
      return ThreadLocalRandom.current().nextInt(length - input.batch);
    }

    @Override
    long work(int index, Team team) {
      long[] tally = new long[2 * OWN];
      long calls = 0;
      do {
        batch(tally);
        calls += input.batch;
      } while (team.hasTime());
      count.addAndGet(tally[OWN]);
      keySum.addAndGet(tally[OWN + 1]);
      return calls;
    }
  }

  static class Mix extends Batched {
    Mix(Input input) {
      super(input);
    }

    @Override
    void fill() {
      for (Object key : input.initial) {
        map.putIfAbsent(input.copy(key), key);
      }
      count.set(input.initial.length);
      keySum.set(sumOf(input.initial));
    }

    @Override
    void batch(long[] tally) {
      var target = map;
      Input source = input;
      Object[] stream = input.stream;
      byte[] ops = input.ops;
      int keyStart = anyStart(stream.length);
      int opStart = anyStart(ops.length);
      for (int i = 0, end = input.batch; i < end; i++) {
        Object original = stream[keyStart + i];
        Object key = source.fresh(original);
        byte op = ops[opStart + i];
        if (op == Input.GET) {
          Object value = target.get(key);
          if (value != null && value != original) {
            throw new IllegalStateException("a get gave a value that its key never had");
          }
        } else if (op == Input.INSERT) {
          if (target.putIfAbsent(key, original) == null) {
            tally[OWN]++;
            tally[OWN + 1] += fingerprint(key);
          }
        } else if (target.remove(key) != null) {
          tally[OWN]--;
          tally[OWN + 1] -= fingerprint(key);
        }
      }
    }

    @Override
    void check() {
      expectContents(count.get(), keySum.get());
    }
  }

  /** The metric is the number of calls of size(). */
  static final class SizeBesideWriters extends Mix {
    SizeBesideWriters(Input input) {
      super(input);
    }

    @Override
    long work(int index, Team team) {
      if (index != 0) {
        return super.work(index, team);
      }
      long calls = 0;
      do {
        for (int i = 0; i < 16; i++, calls++) {
          if (map.size() > input.keys.length) {
            throw new IllegalStateException("size() exceeds the number of keys");
          }
        }
      } while (team.hasTime());
      metric = calls;
      return 0;
    }
  }

  static final class HotKey extends Batched {
    HotKey(Input input) {
      super(input);
    }

    @Override
    void fill() {
      map.put(input.keys[0], 0L);
      count.set(0);
    }

    @Override
    void batch(long[] tally) {
      var target = map;
      Object key = input.keys[0];
      int opStart = anyStart(input.ops.length);
      for (int i = 0, end = input.batch; i < end; i++) {
        if (input.ops[opStart + i] != Input.GET) {
          target.merge(key, 1L, (old, one) -> (Long) old + 1);
          tally[OWN]++;
        } else if (target.get(key) == null) {
          throw new IllegalStateException("the hot key vanished");
        }
      }
    }

    @Override
    void check() {
      expectEqual((Long) map.get(input.keys[0]), count.get(), "the hot key's count");
    }
  }

  /** The tally is how far round the ring the thread has gone. */
  static final class LookupChain extends Batched {
    LookupChain(Input input) {
      super(input);
    }

    private Object ring(long place) {
      return input.keys[(int) (place % input.keys.length)];
    }

    @Override
    void fill() {
      for (int rank = 0; rank < input.keys.length; rank++) {
        map.put(ring(rank), ring(rank + 1));
      }
    }

    @Override
    void batch(long[] tally) {
      var target = map;
      Object key = ring(tally[OWN]);
      for (int i = 0, end = input.batch; i < end; i++) {
        key = target.get(key);
      }
      tally[OWN] += input.batch;
      expectEqual((Long) key, (Long) ring(tally[OWN]), "the key at the end of the chain");
    }

    @Override
    void check() {
      expectContents(input.keys.length, sumOf(input.keys));
    }
  }
}
