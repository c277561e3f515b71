#include "scenario/format/scenario.hpp"

#include <bit>

#include "base/text.hpp"
#include "explorer/digest.hpp"

namespace chmlab::explorer {
namespace {

void add_calls(Digest& digest, const std::vector<Call>& calls) {
  digest.add(calls.size());
  for (const Call& call : calls) {
    digest.add(call.op, call.key, call.value, call.expected, call.removes, call.when);
  }
}

std::string spell(Held value) { return value ? std::to_string(*value) : "nothing"; }

}  // namespace

const std::vector<std::string>& event_names() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> all(chm::detail::kEventNames.begin(), chm::detail::kEventNames.end());
    all.insert(all.end(), {"check_went_stale", "size_inexact", "locks_held_together",
                           "missed_a_finished_call"});
    return all;
  }();
  return names;
}

std::string Scenario::thread_name(int thread) const {
  return thread == main_thread() ? "main" : threads[static_cast<std::size_t>(thread)].name;
}

std::vector<std::string> Scenario::goals(std::string_view map) const {
  const auto found = reaches.find(map);
  return found == reaches.end() ? std::vector<std::string>() : found->second;
}

std::string Scenario::spell(const Call& call) const {
  const Signature& signature = signature_of(call.op);
  std::vector<std::string> arguments;
  for (const char kind : signature.arguments) {
    if (kind == 'K') {
      arguments.push_back(keys[call.key].text);
    } else if (kind == 'E') {
      arguments.push_back(std::to_string(call.expected));
    } else {
      arguments.push_back(call.removes ? "none" : std::to_string(call.value));
    }
  }
  return std::string(signature.name) + "(" + join(arguments, ", ") + ")";
}

std::string Scenario::spell(const Call& call, const Outcome& outcome) const {
  if (outcome.out_of_memory) return spell(call) + " throws bad_alloc";
  switch (signature_of(call.op).returns) {
    case Returns::number:
      return spell(call) + " returns " + explorer::spell(outcome.returned);
    case Returns::truth:
      return spell(call) + " returns " + (outcome.returned == 1 ? "true" : "false");
    case Returns::entries: {
      std::vector<std::string> entries;
      for (const Entry& entry : outcome.seen) {
        entries.push_back(keys[entry.key].text + "=" + std::to_string(entry.value));
      }
      return spell(call) + " sees {" + join(entries, ", ") + "}";
    }
    case Returns::nothing:
      break;
  }
  return spell(call) + " returns";
}

std::uint64_t Scenario::fingerprint() const {
  Digest digest;
  digest.add(capacity.value_or(-1), std::bit_cast<std::uint32_t>(load_factor.value_or(0)),
             concurrency_level.value_or(0), boxed_values, cpus);
  digest.add(limits.min_transfer_stride, limits.max_scan_retries, limits.lock_spins,
             limits.retire_batch, limits.writes_between_retries);
  for (const KeyInfo& key : keys) digest.add_text(key.text);
  add_calls(digest, setup);
  for (const ThreadScript& thread : threads) add_calls(digest, thread.calls);
  add_calls(digest, after);
  return digest.value();
}

}  // namespace chmlab::explorer
