// Tables on stdout and progress on stderr.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace chmlab {

using TableRows = std::vector<std::vector<std::string>>;

// Aligned columns, a line per row. The first `left_columns` are flush left and the rest flush
// right. Cells are made safe for a terminal.
std::string format_table(const TableRows& rows, std::size_t left_columns = 1);

// One line that rewrites itself and is gone at the end. Silent unless stderr is a terminal.
class Progress {
 public:
  Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void show(std::string_view text) const;

 private:
  bool on_terminal_;
};

}  // namespace chmlab
