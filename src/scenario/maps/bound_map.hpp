// A Binding for one map type. The map's translation unit supplies `Insides`, its specialisation of
// chm::detail::Inspector, with audit(map, audit) and label(block, labels).
#pragma once

#include <chm/detail/memory/memory.hpp>
#include <chm/detail/memory/values.hpp>
#include <cstdint>
#include <functional>
#include <optional>
#include <type_traits>

#include "scenario/binding.hpp"

namespace chmlab::explorer {

// How the maps are instantiated: ExploredMap<chm::BinLockedMap, InlineValue>. The exhibits always
// have inline values.
template <template <class...> class Map, class V>
using ExploredMap = Map<Key, V, KeyHash, std::equal_to<>, Explored>;
template <template <class...> class Map>
using ExploredExhibit = Map<Key, InlineValue, KeyHash, Explored>;

// The object in a block, if it is a T.
template <class T>
T* block_as(const Block& block) {
  return *block.type == typeid(T) ? reinterpret_cast<T*>(block.address) : nullptr;
}

// Makes calls on a map and notes their outcomes.
template <class Map, class V>
class Caller {
 public:
  Caller(Map& map, const Call& call, KeyBits key, Outcome& outcome)
      : map_(map), call_(call), key_(key), outcome_(outcome) {}

  // The calls that even the exhibits have.
  static bool is_basic(Op op) {
    return op == Op::get || op == Op::contains_key || op == Op::put || op == Op::remove ||
           op == Op::size || op == Op::empty || op == Op::clear;
  }

  Held call_basic() {
    switch (call_.op) {
      case Op::get:
        return held(map_.get(key_));
      case Op::contains_key:
        return map_.contains_key(key_);
      case Op::put:
        return held(map_.put(key_, value()));
      case Op::remove:
        return held(map_.remove(key_));
      case Op::size:
        return static_cast<std::int64_t>(map_.size());
      case Op::empty:
        return map_.empty();
      default:
        map_.clear();
        return {};
    }
  }

  Held call_any() {
    switch (call_.op) {
      case Op::visit:
        return map_.visit(key_, [this](const V& found) { note_run(number(found)); });
      case Op::put_if_absent:
        return held(map_.put_if_absent(key_, value()));
      case Op::replace:
        return held(map_.replace(key_, value()));
      case Op::replace_expected:
        return map_.replace(key_, V(call_.expected), value());
      case Op::remove_expected:
        return map_.remove(key_, V(call_.expected));
      case Op::insert:
        return map_.insert(key_, value());
      case Op::try_emplace:
        return map_.try_emplace(key_, call_.value);
      case Op::insert_or_assign:
        return map_.insert_or_assign(key_, value());
      case Op::erase:
        return map_.erase(key_);
      case Op::compute_if_absent:
        return number(map_.compute_if_absent(key_, [this](const Key&) { return *compute({}); }));
      case Op::compute_if_present:
        return held(map_.compute_if_present(
            key_, [this](const Key&, const V& old) { return compute(number(old)); }));
      case Op::compute:
        return held(map_.compute(key_, [this](const Key&, const V* old) {
          return compute(old != nullptr ? Held(number(*old)) : Held());
        }));
      case Op::merge:
        return number(map_.merge(key_, value(),
                                 [this](const V& old, const V&) { return *compute(number(old)); }));
      case Op::contains_value:
        return map_.contains_value(value());
      case Op::for_each:
        map_.for_each([this](const Key& key, const V& found) { note_entry(key, found); });
        return {};
      case Op::entries:
        for (const auto& [key, found] : map_.entries()) note_entry(key, found);
        return {};
      case Op::reclaim:
        map_.reclaim();
        return {};
      case Op::remove_if:
        return static_cast<std::int64_t>(map_.remove_if([this](const Key& key, const V& found) {
          return note_entry(key, found) == call_.value;
        }));
      case Op::reserve:
        map_.reserve(static_cast<std::size_t>(call_.value));
        return {};
      default:
        return call_basic();
    }
  }

 private:
  static std::int64_t number(const V& value) { return static_cast<std::int64_t>(value); }
  static Held held(const std::optional<V>& value) { return value ? Held(number(*value)) : Held(); }
  V value() const { return V(call_.value); }

  void note_run(Held old) {
    ++outcome_.function_runs;
    outcome_.function_saw = old;
  }

  std::optional<V> compute(Held old) {
    note_run(old);
    const Held result = computed(call_, old);
    return result ? std::optional<V>(*result) : std::nullopt;
  }

  std::int64_t note_entry(const Key& key, const V& found) {
    const std::uint32_t index = key.read().index;
    const std::int64_t seen = number(found);
    outcome_.seen.push_back({index, seen});
    return seen;
  }

  Map& map_;
  const Call& call_;
  const Key key_;
  Outcome& outcome_;
};

template <class V, class Insides, Promise kPromise>
class BoundMap final : public Binding {
  using Map = typename Insides::Map;
  static constexpr bool kExhibit = kPromise == Promise::nothing;

 public:
  explicit constexpr BoundMap(const char* name) : name_(name) {}

  [[nodiscard]] const char* name() const override { return name_; }
  [[nodiscard]] Promise promise() const override { return kPromise; }
  [[nodiscard]] bool supports(Op op) const override {
    return !kExhibit || Caller<Map, V>::is_basic(op);
  }

  void attach(Runtime* engine) const override { runtime = engine; }

  // The shortest constructor that takes all that the scenario gives, as they size differently.
  [[nodiscard]] void* create(const Construction& how) const override {
    const auto capacity = static_cast<std::ptrdiff_t>(
        how.capacity.value_or(kPromise == Promise::serial ? 11 : 16));  // Java's defaults
    const double load_factor = how.load_factor.value_or(0.75F);
    if constexpr (kPromise == Promise::concurrent || kPromise == Promise::momentary) {
      if (how.concurrency_level) return make(capacity, load_factor, *how.concurrency_level);
    }
    if (how.load_factor) return make(capacity, load_factor);
    return how.capacity ? make(capacity) : make();
  }

  void destroy(void* map) const override { chm::detail::destroy<Explored>(static_cast<Map*>(map)); }

  void perform(void* map, const Call& call, KeyBits key, Outcome& outcome) const override {
    Caller<Map, V> caller(*static_cast<Map*>(map), call, key, outcome);
    if constexpr (kExhibit) {
      outcome.returned = caller.call_basic();
    } else {
      outcome.returned = caller.call_any();
    }
  }

  void audit(void* map, Audit& audit) const override {
    Insides::audit(*static_cast<Map*>(map), audit);
  }

  void label(const Block& block, Labels& labels) const override {
    if (block_as<Map>(block) != nullptr) labels.object("the map");
    if (const auto* box = block_as<chm::detail::Box<V>>(block)) {
      labels.object("box");
      labels.field(&box->value, "value");
    }
    Insides::label(block, labels);
  }

 private:
  template <class... Arguments>
  static Map* make(Arguments... arguments) {
    return chm::detail::create<Explored, Map>(arguments...);
  }

  const char* name_;
};

// `Tag<V>` names the unit's Inspector, which has the type Map.
template <class V, template <class> class Tag, Promise kPromise>
const Binding* bind_one(const char* name) {
  static const BoundMap<V, chm::detail::Inspector<Tag<V>>, kPromise> binding(name);
  return &binding;
}

// A unit built with -DCHMLAB_ONLY_INLINE or -DCHMLAB_ONLY_BOXED compiles in half the time, and
// has that kind of value whatever the scenario asks for.
template <template <class> class Tag, Promise kPromise>
const Binding* bind(const char* name, [[maybe_unused]] bool boxed_values) {
#if defined(CHMLAB_ONLY_INLINE)
  return bind_one<InlineValue, Tag, kPromise>(name);
#elif defined(CHMLAB_ONLY_BOXED)
  return bind_one<BoxedValue, Tag, kPromise>(name);
#else
  return boxed_values ? bind_one<BoxedValue, Tag, kPromise>(name)
                      : bind_one<InlineValue, Tag, kPromise>(name);
#endif
}

}  // namespace chmlab::explorer
