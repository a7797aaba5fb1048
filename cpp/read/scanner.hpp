// The columns of a delimited file, from one block of its text at a time.
#pragma once

#include <optional>
#include <set>

#include "read/cells.hpp"
#include "read/dictionary.hpp"

namespace fjsway::read {

using Start = std::pair<std::string, std::string>;  // the first two cells of a row

enum class Kind { unused, integer, number, text };

struct Layout {
  char separator;
  std::vector<Kind> kinds;          // of each column
  std::vector<int> dictionaries;    // of each column; those of text may share one
  std::int64_t skipped;             // lines above the rows
  std::vector<std::string> header;  // passed over where it is repeated
  bool remarks;                     // as in Dialect
  bool ragged;                      // a row may have more cells than there are columns
  std::set<Start> named;            // rows that start like comments, and are none
  std::size_t longest_cell;
};

// What ends a scan. `misfit`: a cell is not of its column's kind, so that must be read as text.
struct Fault {
  enum Cause { misfit, surplus, quotation, length } cause;
  std::int64_t line;
  std::size_t detail;  // the column that misfits, or the number of cells
};

// What a scan passed over, and where.
struct Passed {
  std::int64_t commented = 0;  // comments that have a cell for each column
  std::int64_t longer = 0;     // ragged rows
  std::set<Start> comments;
  // A row and its line, for each that does not stand right below the one before.
  std::vector<std::pair<std::int64_t, std::int64_t>> jumps;
};

struct Column {
  RawBuffer<std::int64_t> integers;
  RawBuffer<double> numbers;
  RawBuffer<Node> codes;
};

class Scanner {
 public:
  explicit Scanner(Layout layout);
  ~Scanner();

  // Takes whole lines of UTF-8, and returns how many of their bytes it has read: a cell in
  // quotation marks may go on in the next block. `share` is how much of the file has now come, by
  // which room is made for the rest.
  std::size_t feed(Context& context, std::string_view text, bool last, double share);

  std::int64_t line_of(std::int64_t row) const;

  std::vector<Column> columns;
  std::vector<Dictionary> dictionaries;
  std::optional<Fault> fault;
  Passed passed;

 private:
  class Piece;

  const Layout layout_;
  std::vector<Piece> pieces_;
  std::int64_t rows_ = 0, lines_ = 0;
};

}  // namespace fjsway::read
