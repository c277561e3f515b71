#include "scenario/format/call.hpp"

namespace chmlab::explorer {

const std::vector<Signature>& signatures() {
  static const std::vector<Signature> all{
      {Op::get, "get", "K", Returns::number},
      {Op::contains_key, "contains_key", "K", Returns::truth},
      {Op::visit, "visit", "K", Returns::truth},
      {Op::put, "put", "KV", Returns::number},
      {Op::put_if_absent, "put_if_absent", "KV", Returns::number},
      {Op::replace, "replace", "KV", Returns::number},
      {Op::replace_expected, "replace", "KEV", Returns::truth},
      {Op::remove, "remove", "K", Returns::number},
      {Op::remove_expected, "remove", "KE", Returns::truth},
      {Op::insert, "insert", "KV", Returns::truth},
      {Op::try_emplace, "try_emplace", "KV", Returns::truth},
      {Op::insert_or_assign, "insert_or_assign", "KV", Returns::truth},
      {Op::erase, "erase", "K", Returns::truth},
      {Op::compute_if_absent, "compute_if_absent", "KV", Returns::number},
      {Op::compute_if_present, "compute_if_present", "KA", Returns::number},
      {Op::compute, "compute", "KA", Returns::number},
      {Op::merge, "merge", "KV", Returns::number},
      {Op::contains_value, "contains_value", "V", Returns::truth},
      {Op::for_each, "for_each", "", Returns::entries},
      {Op::entries, "entries", "", Returns::entries},
      {Op::remove_if, "remove_if", "V", Returns::number},
      {Op::size, "size", "", Returns::number},
      {Op::empty, "empty", "", Returns::truth},
      {Op::clear, "clear", "", Returns::nothing},
      {Op::reserve, "reserve", "N", Returns::nothing},
      {Op::reclaim, "reclaim", "", Returns::nothing},
  };
  return all;
}

const Signature& signature_of(Op op) { return signatures()[static_cast<std::size_t>(op)]; }

}  // namespace chmlab::explorer
