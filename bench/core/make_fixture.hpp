// From an adapter and a workload's input to the fixture that runs one on the other.
#pragma once

#include <chm/hash.hpp>
#include <cstdint>
#include <memory>
#include <string>

#include "adapter.hpp"
#include "loops.hpp"

namespace chmlab::bench {

// Only the workloads with well-spread integer keys, which takes a third of the time to compile.
template <template <class, class> class Adapter, template <class> class HashOf = chm::Hash>
std::unique_ptr<Fixture> make_integer_fixture(const Input& input) {
  using Loops = NumberLoops<Adapter<std::uint64_t, HashOf<std::uint64_t>>>;
  const NewSubject<NumberSubject> make = new_subject<NumberSubject, Loops>;
  if (input.workload.starts_empty()) return growth_fixture(input, make);
  if (input.workload.kind == Kind::hot_key) return hot_key_fixture(input, make);
  if (input.workload.kind == Kind::lookup_chain) return lookup_chain_fixture(input, make);
  return mix_fixture(input, new_subject<Subject<std::uint64_t>, Loops>);
}

template <template <class, class> class Adapter>
std::unique_ptr<Fixture> make_colliding_fixture(const Input& input) {
  using Loops = MixLoops<Adapter<std::uint64_t, CollidingHash>, std::uint64_t>;
  return mix_fixture(input, new_subject<Subject<std::uint64_t>, Loops>);
}

template <template <class, class> class Adapter, template <class> class HashOf = chm::Hash>
std::unique_ptr<Fixture> make_string_fixture(const Input& input) {
  using Loops = TextLoops<Adapter<std::string, HashOf<std::string>>>;
  if (input.corpus) return word_count_fixture(input, new_subject<TextSubject, Loops>);
  return mix_fixture(input, new_subject<Subject<std::string>, Loops>);
}

// HashOf<std::string> must take a std::string_view too.
template <template <class, class> class Adapter, template <class> class HashOf = chm::Hash>
std::unique_ptr<Fixture> make_fixture(const Input& input) {
  const KeyType keys = input.workload.key_type;
  if (keys == KeyType::string) return make_string_fixture<Adapter, HashOf>(input);
  if (keys == KeyType::colliding) return make_colliding_fixture<Adapter>(input);
  return make_integer_fixture<Adapter, HashOf>(input);
}

}  // namespace chmlab::bench
