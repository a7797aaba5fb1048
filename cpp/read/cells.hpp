// The grammar of delimited text: rows, cells and numbers.
#pragma once

#include <cstdint>
#include <deque>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace fjsway::read {

inline bool is_break(char c) { return c == '\n' || c == '\r'; }

// Just past the end of the line that `p` is in. A line ends with LF, CR, or CR and LF.
const char* next_line(const char* p, const char* end);

struct Dialect {
  char separator = ',';  // a space stands for any run of spaces and tabs
  bool remarks = false;  // a third or later cell that is a # alone starts a comment
  std::size_t kept = std::numeric_limits<std::size_t>::max();  // later cells are only counted

  bool separates(char c) const { return c == separator || (separator == ' ' && c == '\t'); }
};

// Cells lose their quotation marks and the white space round them, and blank ones at the end go.
struct Row {
  std::vector<std::string_view> cells;
  std::size_t count = 0, longest = 0;  // of all cells, also those that are not kept
  bool quoted = false;                 // the first cell is
  bool open = false;                   // the text ended inside quotation marks
  bool stray = false;       // they span lines, and end in the middle of a cell: two strays met
  std::int64_t breaks = 0;  // of lines, inside quotation marks
  std::deque<std::string> rewritten;  // cells that are no part of the text, of earlier rows too

  // Reads the row at `p`, and returns where the next starts.
  const char* split(const Dialect& dialect, const char* p, const char* end);

 private:
  std::string_view in_quotes(const Dialect& dialect, const char*& p, const char* end);
};

// These read a value at `p` and return its end, or null if there is none.
// An integer is written as Python prints it, because 007, +7 and -0 are names.
const char* parse_integer(const char* p, const char* end, std::int64_t& value);
// A number is finite, and has a decimal point if it has any mark.
const char* parse_number(const char* p, const char* end, double& value);

// For a whole cell between semicolons, where a comma is a decimal mark too. 1.200 is left unread,
// because its point may group thousands.
bool parse_continental(std::string_view cell, double& value);

}  // namespace fjsway::read
