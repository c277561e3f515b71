#include "base/bad_input.hpp"
#include "scenario/binding.hpp"
#include "scenario/format/scenario.hpp"
#include "scenario/format/spelling.hpp"
#include "scenario/maps/norecheck.hpp"

namespace chmlab::explorer {

const Binding& builtin_binding(std::string_view map, bool boxed_values) {
  if (map == "hashtable") return *chmlab_bind_hashtable(boxed_values);
  if (map == "segmented") return *chmlab_bind_segmented(boxed_values);
  if (map == "binlocked") return *chmlab_bind_binlocked(boxed_values);
  if (map == "hashmap7") return *chmlab_bind_hashmap7(boxed_values);
  if (map == "hashmap8") return *chmlab_bind_hashmap8(boxed_values);
  if (map == "norecheck") return *chmlab_bind_norecheck(boxed_values);
  throw BadInput(unknown_word("map", map, kAllMaps));
}

}  // namespace chmlab::explorer
