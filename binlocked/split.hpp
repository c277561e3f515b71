// Moving one bin into a table of twice the length. Bin i becomes bins i and i + n, and one bit of
// each hash says which.
//
// The old bin is left exactly as it was, because readers may be in it. Any node that would need a
// new `next` is cloned. If anything throws, the bin has not moved and can be tried again.
#pragma once

#include <chm/detail/memory/chain.hpp>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/events.hpp>
#include <chm/detail/reclamation/write_guard.hpp>
#include <cstddef>

#include "nodes.hpp"
#include "private_list.hpp"
#include "table.hpp"
#include "tree_bin.hpp"

namespace chm::detail::binlocked {

template <class P, class K, class V, class Eq>
class BinMover {
  using Node = binlocked::Node<P>;
  using Entry = binlocked::Entry<P, K, V>;
  using TreeBin = binlocked::TreeBin<P, K, V, Eq>;
  using TreeNode = typename TreeBin::TreeNode;

 public:
  BinMover(Table<P>* from, Table<P>* to, WriteGuard<P>& guard) noexcept
      : from_(from), to_(to), old_length_(from->length()), guard_(guard) {}

  // On return the bin holds the forwarding node, whoever put it there.
  CHM_HOT void move_bin(std::size_t index) {
    const Bin<P> bin = from_->bin_at(index);
    for (;;) {
      Node* head = bin.head();
      if (head == nullptr) {
        if (bin.try_install(&to_->forwarding_node)) break;
      } else if (head->is_forwarding()) {
        return;
      } else if (const BinLock<P> locked = bin.lock_if_head_is(head)) {
        // Never a reservation: that is gone by the time its lock is free.
        if (head->is_entry()) {
          split_list(index, static_cast<Entry*>(head));
        } else {
          split_tree(index, static_cast<TreeBin*>(head));
        }
        break;
      }
    }
    P::event(Event::bin_forwarded, from_, index);
  }

 private:
  CHM_HOT void split_list(std::size_t index, Entry* head) {
    const LastRun<Entry> run = find_last_run(head, old_length_);
    const bool run_moves_up = moves_up(run.first, old_length_);
    guard_.reserve(run.nodes_before);
    PrivateList<P, Entry> with_run(guard_, run.first);
    PrivateList<P, Entry> without_run(guard_);
    for_each_node(head, run.first, [&](const Entry* node) {
      const bool joins_run = moves_up(node, old_length_) == run_moves_up;
      (joins_run ? with_run : without_run).prepend_clone_of(node);
    });
    P::event(Event::run_reused, run.first, run.length);

    Node* const halves[] = {Bin<P>::tagged(without_run.release()),
                            Bin<P>::tagged(with_run.release())};
    forward(index, /*low=*/halves[!run_moves_up], /*high=*/halves[run_moves_up]);
    // Only the originals of the clones. The run is in the new table, as alive as ever.
    for_each_node(head, run.first, [this](Entry* node) { guard_.retire(node); });
  }

  // One side of a tree, rebuilt as a list or as a tree of its own.
  class TreeHalf {
   public:
    TreeHalf(const TreeBin* tree, std::size_t old_length, bool high, std::size_t count,
             WriteGuard<P>& guard)
        : guard_(guard), list_(guard), tree_nodes_(guard) {
      const bool as_tree = count > kUntreeifyThreshold;
      for_each_node(tree->first(), nullptr, [&](const TreeNode* node) {
        if (moves_up(node, old_length) != high) return;
        as_tree ? tree_nodes_.append_clone_of(node) : list_.append_clone_of(node);
      });
      if (as_tree) tree_ = make_owned<P, TreeBin>(tree_nodes_);
    }
    TreeHalf(const TreeHalf&) = delete;
    TreeHalf& operator=(const TreeHalf&) = delete;
    ~TreeHalf() {
      if (tree_ != nullptr) discard_clones(tree_->first(), nullptr, guard_);
    }

    Node* release() noexcept {
      if (tree_ != nullptr) return tree_.release();
      return list_.release();
    }

   private:
    WriteGuard<P>& guard_;
    PrivateList<P, Entry> list_;
    PrivateList<P, TreeNode> tree_nodes_;
    Owned<P, TreeBin> tree_;
  };

  CHM_APART void split_tree(std::size_t index, TreeBin* tree) {
    std::size_t low_count = 0;
    std::size_t high_count = 0;
    for_each_node(tree->first(), nullptr, [&](const TreeNode* node) {
      ++(moves_up(node, old_length_) ? high_count : low_count);
    });
    const std::size_t count = low_count + high_count;
    P::event(Event::tree_split, tree, low_count, high_count);

    if (count > kUntreeifyThreshold && (low_count == 0 || high_count == 0)) {
      P::event(Event::tree_reused, tree);
      forward(index, low_count > 0 ? tree : nullptr, high_count > 0 ? tree : nullptr);
      return;
    }
    guard_.reserve(count + 1);
    TreeHalf low(tree, old_length_, /*high=*/false, low_count, guard_);
    TreeHalf high(tree, old_length_, /*high=*/true, high_count, guard_);
    forward(index, low.release(), high.release());
    tree->retire_with_nodes(guard_);
  }

  // The halves go first: the forwarding node sends readers to them at once.
  CHM_HOT void forward(std::size_t index, Node* low, Node* high) noexcept {
    to_->bin_at(index).publish(low);
    to_->bin_at(index + old_length_).publish(high);
    from_->bin_at(index).publish(&to_->forwarding_node);
  }

  Table<P>* const from_;
  Table<P>* const to_;
  const std::size_t old_length_;
  WriteGuard<P>& guard_;
};

}  // namespace chm::detail::binlocked
