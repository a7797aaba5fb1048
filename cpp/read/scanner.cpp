#include "read/scanner.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace fjsway::read {
namespace {

constexpr std::ptrdiff_t kLookAhead = 32;

// parse_integer for one without a sign, eight digits at a time. It reads 24 bytes at most.
FJSWAY_INLINE const char* parse_digits(const char* p, std::int64_t& value) {
  constexpr std::uint64_t kBytes = 0x0101010101010101;
  constexpr std::uint64_t kPowers[] = {1,      10,      100,      1000,     10000,
                                       100000, 1000000, 10000000, 100000000};
  const char* const first = p;
  std::uint64_t total = 0;
  for (int digits = 8; digits == 8 && p - first < 24; p += digits) {
    std::uint64_t word;
    std::memcpy(&word, p, 8);
    word ^= '0' * kBytes;
    digits = std::countr_zero(((word + 0x76 * kBytes) | word) & 0x80 * kBytes) / 8;
    if (digits == 0) break;
    word <<= 64 - 8 * digits;
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
    total = total * kPowers[digits] + ((word * 10000 + (word >> 32)) & 0xffffffff);
  }
  value = static_cast<std::int64_t>(total);
  const bool plain =
      p > first && p - first <= 19 && value >= 0 && (*first != '0' || p == first + 1);
  return plain ? p : nullptr;
}

// A name may start with # or %, so the mark must stand apart, or the line be a single cell.
bool is_comment(const Row& row) {
  const std::string_view first = row.cells[0];
  const std::size_t past = first.find_first_not_of("#%");
  if (past == 0 || first.empty()) return false;
  if (row.count == 1) return true;
  return !row.quoted && (past == first.npos || first[past] == ' ' || first[past] == '\t' ||
                         first.substr(past).starts_with("\xc2\xa0"));
}

}  // namespace

// The rows that start in one stretch of a block. Its lines and rows count from 0.
class alignas(64) Scanner::Piece {
 public:
  const char *begin, *end, *stop;  // `stop` is where the first row that was not read starts
  std::int64_t rows, lines, first_row;
  std::vector<Column> columns;
  std::vector<std::vector<std::string_view>> texts;
  std::optional<Fault> fault;
  Passed passed;

  void read(const Scanner& scanner, const char* text_end, bool last) {
    layout_ = &scanner.layout_;
    const std::vector<Kind>& kinds = layout_->kinds;
    dialect_ = {layout_->separator, layout_->remarks, std::max<std::size_t>(kinds.size(), 2)};
    columns.resize(kinds.size()), texts.resize(kinds.size());
    rows = lines = room_ = 0, next_line_ = -1;
    fault.reset(), passed = {}, row_.rewritten.clear();
    const bool numeric = std::count(kinds.begin(), kinds.end(), Kind::text) == 0 &&
                         std::count(kinds.begin(), kinds.end(), Kind::integer) > 0 &&
                         std::endian::native == std::endian::little;
    for (stop = begin; stop < end && !fault;) {
      if (rows == room_) make_room();
      if (numeric && lines == next_line_) read_plain_rows(text_end);
      if (stop < end && rows < room_ && !read_row(text_end, last)) break;
    }
    for (std::size_t c = 0; c < kinds.size(); ++c) {
      if (kinds[c] != Kind::text) continue;
      texts[c].resize(rows), columns[c].codes.resize(rows);
      scanner.dictionaries[layout_->dictionaries[c]].find(texts[c], columns[c].codes.data());
    }
  }

 private:
  void make_room() {
    room_ = 2 * room_ + 64;
    for (std::size_t c = 0; c < columns.size(); ++c) {
      if (layout_->kinds[c] == Kind::integer) columns[c].integers.resize(room_);
      if (layout_->kinds[c] == Kind::number) columns[c].numbers.resize(room_);
      if (layout_->kinds[c] == Kind::text) texts[c].resize(room_);
    }
  }

  // A short cut for what read_row would make of rows that hold digits and little else.
  void read_plain_rows(const char* text_end) {
    const Dialect dialect = dialect_;
    const Kind* const kinds = layout_->kinds.data();
    Column* const into = columns.data();
    const std::size_t width = columns.size();
    const auto cell = [&](const char* p, std::size_t c, std::int64_t row) -> const char* {
      if (text_end - p < kLookAhead) return nullptr;
      if (kinds[c] == Kind::integer) return parse_digits(p, into[c].integers[row]);
      if (kinds[c] == Kind::number && dialect.separator == ';') return nullptr;
      const char* const first = p;
      if (kinds[c] == Kind::number) p = parse_number(p, text_end - 2, into[c].numbers[row]);
      while (kinds[c] == Kind::unused && p - first < kLookAhead - 2 && *p >= '-' && *p <= ':') ++p;
      return p == first ? nullptr : p;
    };
    const char *start = stop, *const limit = end;
    std::int64_t row = rows;
    for (const std::int64_t room = room_; start < limit && row < room; ++row) {
      const char* p = cell(start, 0, row);
      for (std::size_t c = 1; p && c < width; ++c) {
        p = dialect.separates(*p) ? cell(p + 1, c, row) : nullptr;
      }
      if (!p || *(p += *p == '\r') != '\n') break;
      start = p + 1;
    }
    next_line_ = lines += row - rows;
    rows = row, stop = start;
  }

  // Returns false if the row goes on in the next block.
  bool read_row(const char* text_end, bool last) {
    const char* first = stop;
    while (first < text_end && (*first == ' ' || *first == '\t')) ++first;
    // A quotation mark in a comment must not swallow the lines below.
    const bool marked = first < text_end && (*first == '#' || *first == '%');
    const char* next = row_.split(dialect_, stop, marked ? next_line(stop, text_end) : text_end);
    if (marked && row_.open && !is_comment(row_)) next = row_.split(dialect_, stop, text_end);
    const auto& cells = row_.cells;
    const auto& header = layout_->header;
    const bool comment = row_.count > 0 && is_comment(row_);
    if (comment && marked) row_.breaks = row_.open = false;

    if (row_.longest > layout_->longest_cell) {
      fault = {row_.breaks > 0 ? Fault::quotation : Fault::length, lines, 0};
    } else if (row_.open && !last) {
      return false;
    } else if (row_.stray || (row_.open && next_line(stop, text_end) < text_end)) {
      fault = {Fault::quotation, lines, 0};
    } else if (comment && (row_.count == 1 || !layout_->named.contains(start()))) {
      if (row_.count > 1) passed.comments.insert(start());
      passed.commented += row_.count > 1 && row_.count == columns.size();
    } else if (row_.count > columns.size() && !layout_->ragged) {
      fault = {Fault::surplus, lines, row_.count};
    } else if (row_.count > 0 &&
               !std::equal(cells.begin(), cells.end(), header.begin(), header.end())) {
      keep_row();
    }
    lines += 1 + row_.breaks;
    stop = next;
    return true;
  }

  Start start() const { return Start(row_.cells[0], row_.cells[1]); }

  void keep_row() {
    for (std::size_t c = 0; c < columns.size() && !fault; ++c) {
      const std::string_view cell = c < row_.cells.size() ? row_.cells[c] : "";
      const char *const first = cell.data(), *const last = first + cell.size();
      bool fits = true;
      if (layout_->kinds[c] == Kind::text) {
        texts[c][rows] = cell;
      } else if (layout_->kinds[c] == Kind::integer) {
        fits = parse_integer(first, last, columns[c].integers[rows]) == last;
      } else if (layout_->kinds[c] == Kind::number) {
        double& value = columns[c].numbers[rows];
        fits = dialect_.separator == ';' ? parse_continental(cell, value)
                                         : parse_number(first, last, value) == last;
      }
      if (!fits) fault = {Fault::misfit, lines, c};
    }
    passed.longer += row_.count > columns.size();
    if (lines != next_line_) passed.jumps.emplace_back(rows, lines);
    next_line_ = lines + 1;
    ++rows;
  }

  const Layout* layout_;
  Dialect dialect_;
  Row row_;
  std::int64_t room_, next_line_;
};

Scanner::Scanner(Layout layout)
    : columns(layout.kinds.size()),
      dictionaries(*std::max_element(layout.dictionaries.begin(), layout.dictionaries.end()) + 1),
      layout_(std::move(layout)) {}

Scanner::~Scanner() = default;

std::size_t Scanner::feed(Context& context, std::string_view text, bool last, double share) {
  const char *next = text.data(), *const end = next + text.size();
  for (; lines_ < layout_.skipped && next < end; ++lines_) next = next_line(next, end);
  std::size_t count = 0;
  for (const char* p = next; p < end; ++count) {
    if (count == pieces_.size()) pieces_.emplace_back();
    pieces_[count].begin = p;
    p = next_line(p + std::min(end - p, static_cast<std::ptrdiff_t>(tuning.piece_bytes)), end);
    pieces_[count].end = p;
  }
  context.parallel(count, [&](std::size_t i, int) { pieces_[i].read(*this, end, last); });

  for (std::size_t i = 0; i < count; ++i) {
    context.poll();
    Piece& piece = pieces_[i];
    if (piece.begin != next) {  // it started inside quotation marks
      piece.begin = next;
      piece.read(*this, end, last);
    }
    if ((fault = piece.fault)) {
      fault->line += lines_ + 1;
      return 0;
    }
    for (const auto& [row, line] : piece.passed.jumps) {
      passed.jumps.emplace_back(rows_ + row, lines_ + line + 1);
    }
    passed.commented += piece.passed.commented, passed.longer += piece.passed.longer;
    passed.comments.merge(piece.passed.comments);
    for (std::size_t c = 0; c < columns.size(); ++c) {
      dictionaries[layout_.dictionaries[c]].add(piece.texts[c], piece.columns[c].codes.data());
    }
    piece.first_row = rows_;
    rows_ += piece.rows, lines_ += piece.lines;
    next = piece.stop;
    if (next < piece.end) count = i + 1;
  }

  // Calls visit(member, c) with the buffer that each used column has.
  const auto over_columns = [&](auto visit) {
    for (std::size_t c = 0; c < columns.size(); ++c) {
      if (layout_.kinds[c] == Kind::integer) visit(&Column::integers, c);
      if (layout_.kinds[c] == Kind::number) visit(&Column::numbers, c);
      if (layout_.kinds[c] == Kind::text) visit(&Column::codes, c);
    }
  };
  over_columns([&](auto member, std::size_t c) {
    auto& buffer = columns[c].*member;
    const double growth = last ? 1 : std::clamp(1.1 / share, 1.5, 64.0);
    if (buffer.capacity() < std::size_t(rows_)) {
      buffer.reserve(static_cast<std::size_t>(rows_ * growth));
    }
    buffer.resize(rows_);
  });
  context.parallel(count, [&](std::size_t i, int) {
    const Piece& piece = pieces_[i];
    over_columns([&](auto member, std::size_t c) {
      std::copy_n((piece.columns[c].*member).data(), piece.rows,
                  (columns[c].*member).data() + piece.first_row);
    });
  });
  return next - text.data();
}

std::int64_t Scanner::line_of(std::int64_t row) const {
  const auto after = std::partition_point(passed.jumps.begin(), passed.jumps.end(),
                                          [&](const auto& jump) { return jump.first <= row; });
  return after == passed.jumps.begin() ? 0 : after[-1].second + row - after[-1].first;
}

}  // namespace fjsway::read
