// The moments an article would name. A map reports them through its policy:
//
//   P::event(Event::stride_claimed, table, low, high);
//
// Under chm::Native that compiles to nothing. No algorithm depends on an event.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

// Each entry's comment gives the event's subject and its numbers, where it has any.
#define CHM_EVENTS(X)                                                                \
  /* Every map */                                                                    \
  X(lookup)          /* a get, visit or contains_key begins */                       \
  X(node_probed)     /* node: a search looks at it */                                \
  X(cas_failed)      /* the word or table that another thread changed first */       \
  X(table_created)   /* table, length: the first table */                            \
  X(resize_started)  /* old table, old length, new length */                         \
  X(resize_finished) /* new table, length */                                         \
  X(node_cloned)     /* the original */                                              \
  X(run_reused)      /* first node of lastRun, nodes in it */                        \
  X(upkeep_failed)   /* growing or treeifying threw, and is left for later */        \
  /* Locks: the subject is the lock */                                               \
  X(lock_acquired)                                                                   \
  X(lock_released)                                                                   \
  X(lock_contended) /* it was held when this thread came for it */                   \
  X(lock_spun)                                                                       \
  X(lock_blocked) /* this thread is about to sleep */                                \
  /* Reclamation */                                                                  \
  X(retired)         /* object */                                                    \
  X(epoch_advanced)  /* nothing, the new epoch */                                    \
  X(freeing_delayed) /* nothing, the epoch of the reader in the way */               \
  X(garbage_freed)   /* nothing, objects */                                          \
  /* The segmented map */                                                            \
  X(segment_installed) /* segment, index */                                          \
  X(segment_race_lost) /* the copy that is thrown away, index */                     \
  X(node_built_ahead)  /* node */                                                    \
  X(scan_restarted)    /* segment: the head changed in scan_and_lock_for_put */      \
  X(scan_gave_up)      /* segment: out of retries, so it blocks */                   \
  X(size_pass)         /* nothing, the pass from 1: one unlocked pass ends */        \
  X(size_retried)      /* two passes disagreed */                                    \
  X(size_locked_all)                                                                 \
  /* The bin-locked map */                                                           \
  X(table_race_lost)       /* another thread is making the first table */            \
  X(empty_bin_filled)      /* node: by CAS */                                        \
  X(bin_reserved)          /* the reservation node */                                \
  X(head_changed)          /* the node that was locked, and is no longer the head */ \
  X(head_hit_without_lock) /* node */                                                \
  X(helped_transfer)       /* old table */                                           \
  X(stride_claimed)        /* old table, first bin, one past the last */             \
  X(bin_forwarded)         /* old table, index */                                    \
  X(final_sweep)           /* old table */                                           \
  X(transfer_stalled)      /* old table */                                           \
  X(transfer_resumed)      /* old table */                                           \
  X(forwarding_followed)   /* the table it leads to: by a lookup */                  \
  X(traversal_forwarded)   /* the table it leads to: by a traversal or clear */      \
  X(grew_instead_of_tree)  /* table */                                               \
  X(treeified)             /* tree bin */                                            \
  X(treeify_skipped)       /* table, index: the bin was moved, emptied or a tree */  \
  X(untreeified)           /* the tree bin that is given up */                       \
  X(tree_split)            /* tree bin, nodes in the low half, in the high half */   \
  X(tree_reused)           /* tree bin */                                            \
  X(rotated)               /* the node that moves down */                            \
  X(tree_read_as_list)     /* node: a reader met a writer, and took one list step */ \
  X(tree_writer_waited)    /* the tree's lock */                                     \
  X(counted_in_cell)       /* cell */                                                \
  X(full_add_count)                                                                  \
  X(cells_created) /* cells, length */                                               \
  X(cells_grown)   /* cells, length */                                               \
  X(probe_moved)   /* nothing, the old probe, the new one */

namespace chm::detail {

#define CHM_EVENT_ENUMERATOR(name) name,
enum class Event : std::uint8_t { CHM_EVENTS(CHM_EVENT_ENUMERATOR) };
#undef CHM_EVENT_ENUMERATOR

#define CHM_EVENT_NAME(name) std::string_view(#name),
inline constexpr std::array kEventNames{CHM_EVENTS(CHM_EVENT_NAME)};
#undef CHM_EVENT_NAME

constexpr std::string_view name_of(Event event) {
  return kEventNames[static_cast<std::size_t>(event)];
}

}  // namespace chm::detail

#undef CHM_EVENTS
