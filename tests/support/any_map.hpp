// One handle over every map, key type and value type under test.
//
// A test speaks in integer ids, and the handle turns them into the map's real keys and values.
// So a test body is compiled once, not once for each of the maps it runs on.
#pragma once

#include <chm/chm.hpp>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

namespace chmtest {

using Id = std::int64_t;
using Maybe = std::optional<Id>;

// The calls are those of chm::ConcurrentMap. A function's null `const V*` is an empty Maybe.
class AnyMap {
 public:
  virtual ~AnyMap() = default;

  virtual Maybe get(Id key) const = 0;
  virtual bool contains_key(Id key) const = 0;
  virtual bool contains_value(Id value) const = 0;
  virtual bool visit(Id key, const std::function<void(Id)>& f) const = 0;
  virtual Maybe put(Id key, Id value) = 0;
  virtual Maybe put_if_absent(Id key, Id value) = 0;
  virtual Maybe replace(Id key, Id value) = 0;
  virtual bool replace(Id key, Id expected, Id value) = 0;
  virtual Maybe remove(Id key) = 0;
  virtual bool remove(Id key, Id expected) = 0;
  virtual bool insert(Id key, Id value) = 0;
  virtual bool insert_or_assign(Id key, Id value) = 0;
  virtual bool erase(Id key) = 0;
  virtual Id compute_if_absent(Id key, const std::function<Id(Id)>& f) = 0;
  virtual Maybe compute_if_present(Id key, const std::function<Maybe(Id, Id)>& f) = 0;
  virtual Maybe compute(Id key, const std::function<Maybe(Id, Maybe)>& f) = 0;
  virtual Id merge(Id key, Id value, const std::function<Id(Id, Id)>& f) = 0;
  virtual void for_each(const std::function<void(Id, Id)>& f) const = 0;
  virtual std::size_t remove_if(const std::function<bool(Id, Id)>& test) = 0;
  virtual std::size_t size() const = 0;
  virtual bool empty() const = 0;
  virtual void clear() = 0;
  virtual void reserve(std::size_t entries) = 0;
  virtual chm::Layout<Id> layout() const = 0;
  virtual std::size_t garbage() const = 0;
  virtual void reclaim() = 0;

  virtual Id get_or_default(Id key, Id otherwise) const = 0;
  virtual std::size_t get_many(const std::vector<Id>& keys, std::vector<Maybe>& out) const = 0;
  virtual bool try_emplace(Id key, Id value) = 0;
  virtual bool try_emplace_and_visit(Id key, const std::function<void(Id)>& f, Id value) = 0;
  virtual void put_all(const std::vector<std::pair<Id, Id>>& pairs) = 0;
  virtual void replace_all(const std::function<Id(Id, Id)>& f) = 0;
  // Calls f on each element of entries(part, parts).
  virtual void entries(const std::function<void(Id, Id)>& f, std::size_t part = 0,
                       std::size_t parts = 1) const = 0;

  // The other map is of the same subject.
  virtual void put_all(const AnyMap& source) = 0;
  virtual void swap(AnyMap& other) = 0;
  virtual std::unique_ptr<AnyMap> copied() const = 0;
  virtual std::unique_ptr<AnyMap> moved() = 0;
};

enum class Design { hashtable, segmented, binlocked };

enum class Types {
  // As users get them: the native platform and chm::Hash.
  integers,
  strings,
  // On the Probed platform (probe.hpp), hashed as Java hashes a Long.
  inlined,    // integers, so the value lives in the node
  tracked,    // keys and boxed values that count themselves and can be made to throw
  colliding,  // the same with only three hashes between all keys
  unordered,  // colliding keys with no `<`, values whose move cannot throw; bin-locked only
};

struct Subject {
  Design design;
  Types types;
};

// The constructor's arguments. Those left out are not passed.
struct Sizing {
  std::optional<std::int64_t> capacity = std::nullopt;
  std::optional<float> load_factor = std::nullopt;
  std::optional<int> concurrency_level = std::nullopt;
};

std::unique_ptr<AnyMap> make_map(Subject subject, const Sizing& sizing = {});

// Every pairing that exists of these designs with these types.
std::vector<Subject> subjects(const std::vector<Design>& designs, const std::vector<Types>& types);
std::string name_of(Subject subject);
std::ostream& operator<<(std::ostream& out, Subject subject);

inline const std::vector<Design> kAllDesigns{Design::hashtable, Design::segmented,
                                             Design::binlocked};
inline const std::vector<Design> kConcurrentDesigns{Design::segmented, Design::binlocked};
inline const std::vector<Types> kAllTypes{Types::integers, Types::strings,   Types::inlined,
                                          Types::tracked,  Types::colliding, Types::unordered};

// The n-th of the keys whose Java hash is `hash`. They ascend with n.
constexpr Id with_hash(std::uint32_t hash, Id n) { return n << 32 | (n ^ Id{hash}); }

}  // namespace chmtest
