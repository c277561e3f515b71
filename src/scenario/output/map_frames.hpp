// Where in a map's source a step is.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "explorer/output/trace.hpp"
#include "scenario/binding.hpp"

namespace chmlab::explorer {

// Functions that only give a name to one access. A reader wants to know who called them.
inline constexpr std::string_view kAccessors =
    "adopt announce append_clone_of at begin cells child clone count create destroy "
    "destroy_with_value entry_at entry_for_hash first first_bag for_each_node hash_code hash_of "
    "head holds is_red is_too_small_for left load lock looks_free make make_owned make_table "
    "mod_count new_node next next_table owner prepend_clone_of publish read replacement retire "
    "retire_table retire_with retire_with_value right root segment_at set "
    "set_child set_entry_at set_first set_next set_next_table set_owner set_root set_size_ctl "
    "set_table size_ctl store swap_value table transfer_index try_change try_install try_lock "
    "try_swap word";
// The same goes for their constructors, and for their `read`. A map's own `read` is Java's get.
inline constexpr std::string_view kSimpleTypes = "Box Entry HashEntry Node TreeNode Values";

// The map's own frames, innermost first.
std::vector<Frame> map_frames(const Step& step, const Binding& binding);

// The first frame that is more than an accessor.
std::size_t frame_to_show(const std::vector<Frame>& stack);

}  // namespace chmlab::explorer
