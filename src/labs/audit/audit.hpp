// Tests a lab's checks: which slips in the solution would still get full marks?
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/json.hpp"
#include "labs/lab.hpp"

namespace chmlab::labs {

struct Mutant {
  std::string file;  // from the project's root
  std::string function;
  int line = 0;
  std::string change;
  std::string body;
  bool is_mistake = false;                 // from the lab's audit.toml, and not generated
  std::optional<std::string> reason = {};  // why it is harmless, if that is recorded
};

struct AuditOptions {
  std::vector<std::string> only;      // texts, one of which "FUNCTION: CHANGE" must hold
  std::optional<std::size_t> sample;  // of the generated mutants; mistakes are always tried
  std::uint64_t seed = 1;
};

struct AuditResult {
  std::size_t mutants = 0;  // that compile
  std::size_t not_compiling = 0;
  std::vector<Mutant> survivors;
  std::vector<std::string> stale;  // "FUNCTION: CHANGE" that is recorded, but is no survivor

  [[nodiscard]] std::size_t unexplained() const;
};

// Throws BadInput if the solution itself does not get full marks.
AuditResult audit(const Lab& lab, const AuditOptions& options);

std::string audit_text(const Lab& lab, const AuditResult& result);
Json audit_json(const Lab& lab, const AuditResult& result);

}  // namespace chmlab::labs
