import java.io.DataInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;

/** The keys and calls of core/input.hpp. Each key is boxed once, before anything is timed. */
final class Input {
  static final byte GET = 0;
  static final byte INSERT = 1;

  final int batch;
  final boolean strings;
  final Object[] keys;
  final Object[] initial;
  final Object[] stream;
  final byte[] ops;

  Input(DataInputStream in) throws IOException {
    batch = in.readInt();
    strings = in.readBoolean();
    keys = new Object[in.readInt()];
    for (int rank = 0; rank < keys.length; rank++) {
      keys[rank] = strings ? readText(in) : Long.valueOf(in.readLong());
    }
    initial = readRanks(in);
    stream = readRanks(in);
    ops = new byte[in.readInt()]; // each run brings its own
  }

  /**
   * The key as a call is handed it. A C++ map hashes a string at every call and compares its bytes,
   * so a string here is new: it has no cached hash, and is not the object that the map holds. It
   * shares the bytes of the original, which no one may hash, so that no copy is timed.
   */
  Object fresh(Object key) {
    return strings ? new String((String) key) : key;
  }

  /** The key with bytes of its own, as a map is filled with. */
  Object copy(Object key) {
    return strings ? new String(((String) key).toCharArray()) : key;
  }

  /** A character for each byte, which the JVM stores as compactly as C++ does. */
  static String readText(DataInputStream in) throws IOException {
    return new String(in.readNBytes(in.readInt()), StandardCharsets.ISO_8859_1);
  }

  private Object[] readRanks(DataInputStream in) throws IOException {
    Object[] chosen = new Object[in.readInt()];
    for (int i = 0; i < chosen.length; i++) {
      chosen[i] = keys[in.readInt()];
    }
    return chosen;
  }
}
