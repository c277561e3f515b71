// One writing call's work inside its bin: an empty one, a list or a tree. put_val (map.hpp) finds
// the bin and takes the lock; this does the rest. Whatever can throw comes before the one store
// that makes the change visible.
#pragma once

#include <chm/detail/calls/update.hpp>
#include <chm/detail/memory/chain.hpp>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/events.hpp>
#include <chm/detail/reclamation/write_guard.hpp>
#include <cstdint>

#include "nodes.hpp"
#include "private_list.hpp"
#include "reservation.hpp"
#include "table.hpp"
#include "tree_bin.hpp"

namespace chm::detail::binlocked {

struct Outcome {
  int added = 0;      // +1, 0 or -1 entries
  int bin_count = 0;  // Java: binCount, the nodes that were looked at
};

template <class P, class K, class V, class Eq, class Update>
class BinWrite {
  using Node = binlocked::Node<P>;
  using Entry = binlocked::Entry<P, K, V>;
  using TreeBin = binlocked::TreeBin<P, K, V, Eq>;
  using TreeNode = typename TreeBin::TreeNode;
  static constexpr bool kMayInsert = Update::if_absent != IfAbsent::skip;

 public:
  CHM_HOT BinWrite(Update& update, std::int32_t hash, const Eq& equal,
                   WriteGuard<P>& guard) noexcept
      : update_(update), hash_(hash), equal_(equal), guard_(guard) {}

  Outcome outcome() const noexcept { return outcome_; }

  // Returns false if another thread got into the bin first.
  CHM_HOT bool try_empty_bin(Bin<P> bin) {
    if constexpr (Update::if_absent == IfAbsent::insert) {
      update_.missing();
      Owned<P, Entry> entry = new_node<Entry>();
      if (!bin.try_install(bin.tagged(entry.get()))) return false;
      P::event(Event::empty_bin_filled, entry.get());
      note_linked(entry.release());
    } else if constexpr (Update::if_absent == IfAbsent::ask) {
      return try_with_reservation(bin);
    }
    return true;
  }

  // A call that would leave a present key alone need not lock to find it at the head.
  CHM_HOT bool try_head_without_lock(Node* head) {
    if (Update::if_present != IfPresent::keep || !head->is_entry()) return false;
    auto* entry = static_cast<Entry*>(head);
    if (!entry->holds(update_.key, hash_, equal_)) return false;
    P::event(Event::head_hit_without_lock, entry);
    update_.found(entry->key, entry->value.load());
    return true;
  }

  // The head is an entry or a tree. A reservation is gone by the time its lock is free.
  CHM_HOT void in_locked_bin(Bin<P> bin, Node* head) {
    if (head->is_entry()) [[likely]] {
      in_list(bin, static_cast<Entry*>(head));
    } else {
      in_tree(bin, static_cast<TreeBin*>(head));
    }
  }

  void in_reserved_bin(Reservation<P>& reservation) {
    outcome_.bin_count = 1;
    if (!update_.missing()) return;
    Entry* entry = new_node<Entry>().release();
    reservation.give_way_to(Bin<P>::tagged(entry));
    note_linked(entry);
  }

 private:
  // Java: computeIfAbsent on an empty bin.
  bool try_with_reservation(Bin<P> bin) {
    Reservation<P> reservation(bin, guard_);
    if (reservation) in_reserved_bin(reservation);
    return static_cast<bool>(reservation);
  }

  CHM_HOT void in_list(Bin<P> bin, Entry* head) {
    Entry* previous = nullptr;
    for (Entry* entry = head; entry != nullptr; entry = entry->next()) {
      ++outcome_.bin_count;
      if (entry->holds(update_.key, hash_, equal_)) {
        if (ask_about(entry) == Action::remove) remove_from_list(bin, previous, entry);
        return;
      }
      previous = entry;
    }
    if constexpr (kMayInsert) {
      if (!update_.missing()) return;
      // At the tail, so that the head, and with it the lock, stays the same.
      Entry* entry = new_node<Entry>().release();
      bin.expect(hash_);
      previous->set_next(entry);
      note_linked(entry);
    }
  }

  // The entry keeps its `next`, for any reader that is standing on it.
  CHM_HOT void remove_from_list(Bin<P> bin, Entry* previous, Entry* entry) {
    guard_.reserve(1);
    if (previous == nullptr) {
      bin.publish(bin.tagged(entry->next()));
    } else {
      previous->set_next(entry->next());
      bin.template renew_tags<Entry>();
    }
    retire_with_value<P, V>(entry, guard_);
    outcome_.added = -1;
  }

  CHM_APART void in_tree(Bin<P> bin, TreeBin* tree) {
    outcome_.bin_count = 2;  // enough to test for a resize, and too few to treeify
    if (TreeNode* node = tree->find_in_tree(update_.key, hash_, equal_)) {
      if (ask_about(node) == Action::remove) remove_from_tree(bin, tree, node);
    } else if constexpr (kMayInsert) {
      if (!update_.missing()) return;
      guard_.reserve(1);  // if a comparison throws, the leaf's key must outlive the lock
      TreeNode* leaf = new_node<TreeNode>().release();
      AtExit discard([&] { guard_.retire(leaf); });
      tree->put_tree_val(leaf);
      discard.dismiss();
      note_linked(leaf);
    }
  }

  void remove_from_tree(Bin<P> bin, TreeBin* tree, TreeNode* node) {
    if (tree->is_too_small()) {
      untreeify_without(bin, tree, node);
    } else {
      guard_.reserve(1);
      tree->remove_tree_node(node);
    }
    retire_with_value<P, V>(node, guard_);
    outcome_.added = -1;
  }

  // Java: untreeify. The tree is left whole, for the readers that are in it.
  void untreeify_without(Bin<P> bin, TreeBin* tree, const TreeNode* removed) {
    guard_.reserve(chain_length(tree->first()) + 1);
    PrivateList<P, Entry> list(guard_);
    for_each_node(tree->first(), nullptr, [&](const TreeNode* node) {
      if (node != removed) list.append_clone_of(node);
    });
    bin.publish(list.release());
    P::event(Event::untreeified, tree);
    tree->retire_with_nodes(guard_, /*except=*/removed);
  }

  // Carries out an overwrite, and leaves a removal to the caller.
  CHM_HOT Action ask_about(Entry* entry) {
    const auto current = entry->value.load();
    const Action action = update_.found(entry->key, current);
    if (action == Action::assign) entry->value.overwrite(current, update_.value, guard_);
    return action;
  }

  template <class NewNode>
  CHM_HOT Owned<P, NewNode> new_node() {
    return make_owned<P, NewNode>(hash_, update_.key, update_.value.word());
  }

  // The map owns the node now, and the node its value.
  CHM_HOT void note_linked(const Entry* /*entry*/) noexcept {
    update_.value.handed_over();
    outcome_.added = 1;
  }

  Update& update_;
  const std::int32_t hash_;
  const Eq& equal_;
  WriteGuard<P>& guard_;
  Outcome outcome_;
};

}  // namespace chm::detail::binlocked
