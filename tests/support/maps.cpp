// Every map instantiation behind AnyMap, in one translation unit.
#include <array>
#include <stdexcept>
#include <string>

#include "support/adapter.hpp"
#include "support/probe.hpp"
#include "support/tracked.hpp"

namespace chmtest {
namespace {

struct IntegerCodec {
  using Key = Id;
  using Value = Id;
  static Id key(Id id) { return id; }
  static Id value(Id id) { return id; }
  static Id id(Id number) { return number; }
};

struct StringCodec {
  using Key = std::string;
  using Value = std::string;
  // Some are short enough to live inside the string object, and some are on the heap.
  CHM_APART static std::string key(Id id) {
    return std::to_string(id) + std::string(static_cast<std::size_t>(id & 3) * 9, '.');
  }
  static std::string value(Id id) { return key(id); }
  CHM_APART static Id id(const std::string& text) { return std::stoll(text); }
};

template <class TrackedKey, class TrackedValue>
struct TrackedCodec {
  using Key = TrackedKey;
  using Value = TrackedValue;
  Key key(Id id) const {
    const auto hash = static_cast<std::uint32_t>(chm::JavaHash()(id));
    // The three share a bin-locked bin up to 64 bins, so that their tree later splits.
    return Key(id, collide ? hash % 3 * 64 : hash);
  }
  static Value value(Id id) { return Value(id); }
  static Id id(const Tracked& tracked) { return tracked.id(); }

  bool collide;
};

template <template <class...> class Map, class Key, class Value = Tracked>
std::unique_ptr<AnyMap> make_tracked(bool collide, const Sizing& sizing) {
  return adapt<Map<Key, Value, TrackedHash, std::equal_to<>, Probed>>(
      TrackedCodec<Key, Value>{collide}, sizing);
}

template <template <class...> class Map>
std::unique_ptr<AnyMap> make(Types types, const Sizing& sizing) {
  switch (types) {
    case Types::integers:
      return adapt<Map<Id, Id>>(IntegerCodec(), sizing);
    case Types::strings:
      return adapt<Map<std::string, std::string>>(StringCodec(), sizing);
    case Types::inlined:
      return adapt<Map<Id, Id, chm::JavaHash, std::equal_to<>, Probed>>(IntegerCodec(), sizing);
    case Types::tracked:
    case Types::colliding:
      return make_tracked<Map, OrderedTracked>(types == Types::colliding, sizing);
    case Types::unordered:
      break;
  }
  throw std::logic_error("only the bin-locked map is tested with unordered keys");
}

}  // namespace

std::unique_ptr<AnyMap> make_map(Subject subject, const Sizing& sizing) {
  if (subject.design == Design::hashtable) return make<chm::Hashtable>(subject.types, sizing);
  if (subject.design == Design::segmented) return make<chm::SegmentedMap>(subject.types, sizing);
  if (subject.types != Types::unordered) return make<chm::BinLockedMap>(subject.types, sizing);
  return make_tracked<chm::BinLockedMap, Tracked, SafelyMoved>(/*collide=*/true, sizing);
}

std::vector<Subject> subjects(const std::vector<Design>& designs, const std::vector<Types>& types) {
  std::vector<Subject> pairs;
  for (const Design design : designs) {
    for (const Types type : types) {
      if (type != Types::unordered || design == Design::binlocked) pairs.push_back({design, type});
    }
  }
  return pairs;
}

std::string name_of(Subject subject) {
  constexpr std::array kDesigns{"hashtable", "segmented", "binlocked"};
  constexpr std::array kTypes{"integers", "strings",   "inlined",
                              "tracked",  "colliding", "unordered"};
  return std::string(kDesigns.at(static_cast<std::size_t>(subject.design))) + "_" +
         kTypes.at(static_cast<std::size_t>(subject.types));
}

std::ostream& operator<<(std::ostream& out, Subject subject) { return out << name_of(subject); }

}  // namespace chmtest
