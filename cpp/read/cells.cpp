#include "read/cells.hpp"

#include <algorithm>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdlib>

namespace fjsway::read {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

// The length of the white space at either end, by Unicode's list, which is Python's too.
std::size_t space_at(std::string_view cell, bool front) {
  static constexpr std::string_view kWide[] = {
      "\xc2\x85",     "\xc2\xa0",     "\xe1\x9a\x80", "\xe2\x80\x80", "\xe2\x80\x81",
      "\xe2\x80\x82", "\xe2\x80\x83", "\xe2\x80\x84", "\xe2\x80\x85", "\xe2\x80\x86",
      "\xe2\x80\x87", "\xe2\x80\x88", "\xe2\x80\x89", "\xe2\x80\x8a", "\xe2\x80\xa8",
      "\xe2\x80\xa9", "\xe2\x80\xaf", "\xe2\x81\x9f", "\xe3\x80\x80"};
  if (cell.empty()) return 0;
  const auto c = static_cast<unsigned char>(front ? cell.front() : cell.back());
  if (c < 0x80) return c <= ' ' && (c >= 0x1c || (c >= '\t' && c <= '\r'));
  for (const std::string_view space : kWide) {
    if (front ? cell.starts_with(space) : cell.ends_with(space)) return space.size();
  }
  return 0;
}

std::string_view stripped(std::string_view cell) {
  while (const std::size_t size = space_at(cell, true)) cell.remove_prefix(size);
  while (const std::size_t size = space_at(cell, false)) cell.remove_suffix(size);
  return cell;
}

std::string_view up_to_separator(const Dialect& dialect, const char*& p, const char* end) {
  const char *const first = p, *last = p;
  while (last < end && !is_break(*last) && !dialect.separates(*last)) ++last;
  p = last;
  return {first, static_cast<std::size_t>(last - first)};
}

}  // namespace

const char* next_line(const char* p, const char* end) {
  p = std::find_if(p, end, is_break);
  return p == end ? end : p + 1 + (*p == '\r' && p + 1 < end && p[1] == '\n');
}

const char* Row::split(const Dialect& dialect, const char* p, const char* end) {
  cells.clear();
  count = longest = 0, breaks = 0;
  quoted = open = stray = false;
  for (std::size_t column = 0;; ++column, ++p) {
    while (p < end && (*p == ' ' || (*p == '\t' && dialect.separator == ' '))) ++p;
    const bool quotes = p < end && *p == '"';
    const std::string_view cell =
        stripped(quotes ? in_quotes(dialect, p, end) : up_to_separator(dialect, p, end));
    if (dialect.remarks && column > 1 && (cell == "#" || cell.starts_with("# "))) break;
    quoted |= quotes && column == 0;
    longest = std::max(longest, cell.size());
    if (!cell.empty()) count = column + 1;
    if (column < dialect.kept) cells.push_back(cell);
    if (p == end || is_break(*p)) break;
  }
  cells.resize(std::min(count, cells.size()));
  return next_line(p, end);
}

std::string_view Row::in_quotes(const Dialect& dialect, const char*& p, const char* end) {
  const char* const first = ++p;
  const std::int64_t before = breaks;
  bool doubled = false;
  for (; p < end; ++p) {
    breaks += *p == '\n' || (*p == '\r' && (p + 1 == end || p[1] != '\n'));
    if (*p != '"') continue;
    if (p + 1 == end || p[1] != '"') break;
    doubled = true, ++p;
  }
  const std::string_view inside(first, p - first);
  open = p == end;
  const std::string_view rest = up_to_separator(dialect, p += !open, end);
  const bool goes_on = !stripped(rest).empty();
  stray |= goes_on && breaks > before;
  if (!doubled && !goes_on && breaks == before) return inside;
  std::string& cell = rewritten.emplace_back();
  for (std::size_t i = 0; i < inside.size(); ++i) {
    cell += inside[i] == '\r' ? '\n' : inside[i];
    i += inside[i] == '"' || inside.substr(i, 2) == "\r\n";
  }
  return cell += rest;
}

const char* parse_integer(const char* p, const char* end, std::int64_t& value) {
  const auto [last, error] = std::from_chars(p, end, value);
  if (error != std::errc{}) return nullptr;
  return p[*p == '-'] == '0' && last > p + 1 ? nullptr : last;
}

const char* parse_number(const char* p, const char* end, double& value) {
  constexpr std::ptrdiff_t kLongest = 99;
  end = p + std::min(end - p, kLongest);
#ifdef __cpp_lib_to_chars
  const auto [last, error] = std::from_chars(p, end, value);
  return error == std::errc{} && std::isfinite(value) ? last : nullptr;
#else  // as with Apple's library
  char copy[kLongest + 1] = {}, *last = copy;
  const auto numeric = [](char c) { return std::string_view("0123456789.eE+-").find(c) < 15; };
  std::replace_copy(p, std::find_if_not(p, end, numeric), copy, '.',
                    *std::localeconv()->decimal_point);
  value = std::strtod(copy, &last);
  return last > copy && std::isfinite(value) ? p + (last - copy) : nullptr;
#endif
}

bool parse_continental(std::string_view cell, double& value) {
  const std::string_view digits = cell.substr(cell.starts_with('-') || cell.starts_with('+'));
  const std::size_t point = digits.find('.');
  if (point >= 1 && point <= 3 && digits.size() == point + 4 && digits[0] != '0' &&
      std::all_of(digits.begin() + point + 1, digits.end(), is_digit)) {
    return false;
  }
  std::string copy(cell);
  std::replace(copy.begin(), copy.end(), ',', '.');
  const char* const end = copy.data() + copy.size();
  return parse_number(copy.data(), end, value) == end;
}

}  // namespace fjsway::read
