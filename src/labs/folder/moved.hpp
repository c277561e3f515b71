// What has become of the maps' files, functions and text since a release. Students' folders and
// instructors' kits name all three, and are never rewritten, so add a row here for each change that
// tests/labs/test_released.py trips over. Rows are applied in order, and are never removed.
#pragma once

#include <initializer_list>

namespace chmlab::labs {

struct MovedFile {
  const char* from;
  const char* to;  // for a file that is gone, the one that took its place
};

inline constexpr std::initializer_list<MovedFile> kMovedFiles{
    {"hashtable_baseline/hashmap7.hpp", "course/exhibits/hashmap7.hpp"},
    {"hashtable_baseline/hashmap8.hpp", "course/exhibits/hashmap8.hpp"},
    {"hashtable_baseline/hashmap8_tree.hpp", "course/exhibits/hashmap8_tree.hpp"},
    {"hashtable_baseline/hashmap_parts.hpp", "course/exhibits/hashmap_parts.hpp"},
    {"include/chm/detail/callback.hpp", "include/chm/detail/calls/callback.hpp"},
    {"include/chm/detail/chain.hpp", "include/chm/detail/memory/chain.hpp"},
    {"include/chm/detail/compiler.hpp", "include/chm/detail/platform/compiler.hpp"},
    {"include/chm/detail/concurrent_map_base.hpp",
     "include/chm/detail/calls/concurrent_map_base.hpp"},
    {"include/chm/detail/epoch.hpp", "include/chm/detail/reclamation/epoch.hpp"},
    {"include/chm/detail/events.hpp", "include/chm/detail/platform/events.hpp"},
    {"include/chm/detail/garbage.hpp", "include/chm/detail/reclamation/garbage.hpp"},
    {"include/chm/detail/map_interface.hpp", "include/chm/detail/calls/map_interface.hpp"},
    {"include/chm/detail/memory.hpp", "include/chm/detail/memory/memory.hpp"},
    {"include/chm/detail/mixing.hpp", "include/chm/detail/hashing/mixing.hpp"},
    {"include/chm/detail/platform.hpp", "include/chm/detail/platform/platform.hpp"},
    {"include/chm/detail/pool.hpp", "include/chm/detail/memory/pool.hpp"},
    {"include/chm/detail/prefetch.hpp", "include/chm/detail/memory/prefetch.hpp"},
    {"include/chm/detail/red_black_tree.hpp", "include/chm/detail/tree/red_black_tree.hpp"},
    {"include/chm/detail/runtime.hpp", "include/chm/detail/platform/runtime.hpp"},
    {"include/chm/detail/sizing.hpp", "include/chm/detail/calls/sizing.hpp"},
    {"include/chm/detail/thread_state.hpp", "include/chm/detail/platform/thread_state.hpp"},
    {"include/chm/detail/tree_order.hpp", "include/chm/detail/tree/tree_order.hpp"},
    {"include/chm/detail/update.hpp", "include/chm/detail/calls/update.hpp"},
    {"include/chm/detail/upkeep.hpp", "include/chm/detail/calls/upkeep.hpp"},
    {"include/chm/detail/utf16.hpp", "include/chm/detail/hashing/utf16.hpp"},
    {"include/chm/detail/values.hpp", "include/chm/detail/memory/values.hpp"},
    {"include/chm/detail/word_lock.hpp", "include/chm/detail/platform/word_lock.hpp"},
    {"include/chm/detail/write_guard.hpp", "include/chm/detail/reclamation/write_guard.hpp"},
};

// A function, a member or a type that has moved or has a new name. Its uses in a student's code
// follow it.
struct MovedName {
  const char* file;
  const char* name;
  const char* new_file;
  const char* new_name;  // empty if it is gone
};

inline constexpr std::initializer_list<MovedName> kMovedNames{
    {"include/chm/detail/calls/map_interface.hpp", "compute_if_absent",
     "include/chm/detail/calls/compute_calls.hpp", "compute_if_absent"},
    {"include/chm/detail/calls/map_interface.hpp", "compute_if_present",
     "include/chm/detail/calls/compute_calls.hpp", "compute_if_present"},
    {"include/chm/detail/calls/map_interface.hpp", "compute",
     "include/chm/detail/calls/compute_calls.hpp", "compute"},
    {"include/chm/detail/calls/map_interface.hpp", "merge",
     "include/chm/detail/calls/compute_calls.hpp", "merge"},
    {"include/chm/detail/calls/map_interface.hpp", "call_back",
     "include/chm/detail/calls/compute_calls.hpp", "call_back"},
    {"include/chm/detail/reclamation/garbage.hpp", "room",
     "include/chm/detail/reclamation/bags.hpp", "room"},
    {"include/chm/detail/reclamation/garbage.hpp", "amount",
     "include/chm/detail/reclamation/bags.hpp", "amount"},
    {"include/chm/detail/reclamation/garbage.hpp", "scale_to",
     "include/chm/detail/reclamation/bags.hpp", "scale_to"},
    {"include/chm/detail/reclamation/garbage.hpp", "find_bag",
     "include/chm/detail/reclamation/bags.hpp", "find_bag"},
    {"include/chm/detail/reclamation/garbage.hpp", "make_room",
     "include/chm/detail/reclamation/bags.hpp", "make_room"},
    {"include/chm/detail/reclamation/garbage.hpp", "seal",
     "include/chm/detail/reclamation/bags.hpp", "seal"},
    {"include/chm/detail/reclamation/garbage.hpp", "has_sealed",
     "include/chm/detail/reclamation/bags.hpp", "has_sealed"},
    {"include/chm/detail/reclamation/garbage.hpp", "batch_size",
     "include/chm/detail/reclamation/bags.hpp", "batch_size"},
    {"include/chm/detail/reclamation/garbage.hpp", "first_bag",
     "include/chm/detail/reclamation/bags.hpp", "first_bag"},
    {"include/chm/detail/reclamation/garbage.hpp", "add_bag",
     "include/chm/detail/reclamation/bags.hpp", "add_bag"},
    {"include/chm/detail/reclamation/garbage.hpp", "for_each_bag",
     "include/chm/detail/reclamation/bags.hpp", "for_each_bag"},
    {"include/chm/detail/reclamation/garbage.hpp", "push_sealed",
     "include/chm/detail/reclamation/bags.hpp", "push_sealed"},
    {"include/chm/detail/reclamation/garbage.hpp", "take_sealed",
     "include/chm/detail/reclamation/bags.hpp", "take_sealed"},
    {"include/chm/detail/reclamation/garbage.hpp", "is_due",
     "include/chm/detail/reclamation/bags.hpp", ""},
    {"include/chm/detail/calls/map_interface.hpp", "remove_if_unchanged",
     "include/chm/detail/calls/concurrent_map_base.hpp", "remove_if_unchanged"},
    {"hashtable_baseline/entry.hpp", "Leftovers", "hashtable_baseline/leftovers.hpp", "Leftovers"},
    {"hashtable_baseline/entry.hpp", "~Leftovers", "hashtable_baseline/leftovers.hpp",
     "~Leftovers"},
    {"hashtable_baseline/entry.hpp", "add_entry", "hashtable_baseline/leftovers.hpp", "add_entry"},
    {"hashtable_baseline/entry.hpp", "add_value", "hashtable_baseline/leftovers.hpp", "add_value"},
};

// For the text that a kit's bug replaces, and for what a student's code must now say otherwise. It
// matches whole words only.
struct ChangedText {
  const char* file;  // empty for any
  const char* was;
  const char* is;
};

inline constexpr std::initializer_list<ChangedText> kChangedTexts{};

}  // namespace chmlab::labs
