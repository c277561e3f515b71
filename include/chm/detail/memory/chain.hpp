// Helpers for the singly linked chains of the two concurrent maps. A node here has a `hash` and
// a `next()`.
#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>

#include <chm/detail/platform/compiler.hpp>

namespace chm::detail {

// Java: lastRun. When a table of `old_length` bins doubles, that one bit of a node's hash says
// whether it stays or moves up. The nodes at the end of a chain that agree on it are already
// linked as the new table needs them, so they can be shared with the old one, not cloned.
template <class Node>
struct LastRun {
  Node* first;
  std::size_t nodes_before;
  std::size_t length;
};

template <class Node>
CHM_HOT bool moves_up(const Node* node, std::size_t old_length) noexcept {
  return (static_cast<std::size_t>(node->hash) & old_length) != 0;
}

template <class Node>
CHM_HOT LastRun<Node> find_last_run(Node* head, std::size_t old_length) noexcept {
  LastRun<Node> run{head, 0, 1};
  for (Node* node = head->next(); node != nullptr; node = node->next()) {
    if (moves_up(node, old_length) == moves_up(run.first, old_length)) {
      ++run.length;
    } else {
      run = {node, run.nodes_before + run.length, 1};
    }
  }
  return run;
}

// Visits the nodes from `node` up to `stop` or the end. The visitor may destroy its node.
template <class Node, class Visit>
CHM_HOT void for_each_node(Node* node, const std::type_identity_t<Node>* stop, Visit visit) {
  while (node != nullptr && node != stop) visit(std::exchange(node, node->next()));
}

template <class Node>
std::size_t chain_length(Node* head) noexcept {
  std::size_t length = 0;
  for_each_node(head, nullptr, [&length](Node* /*node*/) { ++length; });
  return length;
}

// For clones that were never published. Their values stay with the originals. They are retired
// like any other node, as their keys must not be destroyed under the lock.
template <class Node, class Guard>
void discard_clones(Node* first, const std::type_identity_t<Node>* stop, Guard& guard) noexcept {
  for_each_node(first, stop, [&guard](Node* clone) { guard.retire(clone); });
}

}  // namespace chm::detail
