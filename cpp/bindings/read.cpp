// What reads files and lists of edges.
#include "bindings/common.hpp"
#include "read/merge.hpp"
#include "read/numbering.hpp"
#include "read/scanner.hpp"

namespace fjsway::bindings {
namespace {

// An array that takes the buffer over.
template <class T>
py::array handed_over(RawBuffer<T>& buffer) {
  auto kept = std::make_unique<RawBuffer<T>>(std::move(buffer));
  const py::capsule owner(kept.get(), [](void* p) { delete static_cast<RawBuffer<T>*>(p); });
  const RawBuffer<T>& values = *kept.release();
  return py::array_t<T>(values.size(), values.data(), owner);
}

py::tuple split_line(std::string_view line, char separator) {
  read::Row row;
  row.split({separator}, line.data(), line.data() + line.size());
  return py::make_tuple(row.cells, row.quoted);
}

py::tuple number_ids(const std::vector<Array<std::int64_t>>& columns, const py::object& run) {
  std::vector<std::span<const std::int64_t>> ids;
  for (const auto& column : columns) ids.emplace_back(column.data(), column.size());
  auto found = released(run, [&](Context& context) { return read::number(context, ids); });
  py::list codes;
  for (auto& column : found.codes) codes.append(handed_over(column));
  return py::make_tuple(codes, handed_over(found.names));
}

// The position of each name among the distinct labels, or −1.
py::array find_names(const std::vector<std::string_view>& names,
                     const std::vector<std::string_view>& labels) {
  read::Dictionary dictionary;
  RawBuffer<Node> codes(labels.size(), -1);
  dictionary.add(labels, codes.data());
  if (dictionary.size() != std::ssize(labels))
    throw std::invalid_argument("two nodes have the same name as text");
  codes.resize(names.size());
  dictionary.find(names, codes.data());
  return handed_over(codes);
}

Array<Node> recode(Array<Node> codes, const Array<Node>& table, const py::object& run) {
  const std::span<Node> values(codes.mutable_data(), codes.size());
  const std::span<const Node> by_code(table.data(), table.size());
  released(run, [&](Context& context) { read::recode(context, values, by_code); });
  return codes;
}

py::tuple merge_edges(Node size, const Array<Node>& sources, const Array<Node>& targets,
                      const std::optional<Array<double>>& weights, bool one_way, bool adding,
                      bool counting, const py::object& run) {
  if (size < 0 || targets.size() != sources.size() ||
      (weights && weights->size() != sources.size())) {
    throw std::invalid_argument("expected two ends for each edge");
  }
  const read::Listed edges{size,
                           static_cast<std::size_t>(sources.size()),
                           sources.data(),
                           targets.data(),
                           weights ? weights->data() : nullptr,
                           one_way,
                           adding,
                           counting};
  auto merged = released(run, [&](Context& context) { return read::merge(context, edges); });
  const auto& clash = merged.tally.clash;
  return py::make_tuple(
      py::make_tuple(handed_over(merged.weight), handed_over(merged.column),
                     handed_over(merged.start)),
      merged.tally.repeats, merged.tally.mirrored,
      clash ? py::make_tuple(clash->source, clash->target, clash->greater, clash->lesser)
            : py::tuple());
}

std::unique_ptr<read::Scanner> make_scanner(char separator, std::string_view kinds,
                                            std::vector<int> dictionaries, std::int64_t skipped,
                                            std::vector<std::string> header, bool remarks,
                                            bool ragged, std::set<read::Start> named,
                                            std::size_t longest_cell) {
  read::Layout layout{separator, {},     std::move(dictionaries), skipped,     std::move(header),
                      remarks,   ragged, std::move(named),        longest_cell};
  for (const char kind : kinds) {
    layout.kinds.push_back(static_cast<read::Kind>(std::string_view("-int").find(kind)));
  }
  if (kinds.empty() || kinds.size() != layout.dictionaries.size()) {
    throw std::invalid_argument("expected a kind and a dictionary for each column");
  }
  return std::make_unique<read::Scanner>(std::move(layout));
}

std::size_t feed(read::Scanner& scanner, std::string_view text, const py::object& run, double share,
                 bool last) {
  return released(run, [&](Context& context) { return scanner.feed(context, text, last, share); });
}

}  // namespace

void bind_read(py::module_& module) {
  using read::Scanner;
  module.def("split_line", &split_line);
  module.def("number_ids", &number_ids);
  module.def("find_names", &find_names);
  module.def("recode", &recode);
  module.def("merge_edges", &merge_edges);
  py::class_<Scanner>(module, "Scanner")
      .def(py::init(&make_scanner))
      .def("feed", &feed, py::arg("text"), py::arg("run"), py::arg("share"), py::arg("last"))
      .def("take",
           [](Scanner& scanner, std::size_t c) {
             read::Column& column = scanner.columns.at(c);
             if (!column.codes.empty()) return handed_over(column.codes);
             return column.numbers.empty() ? handed_over(column.integers)
                                           : handed_over(column.numbers);
           })
      .def("take_names",
           [](Scanner& scanner, std::size_t which) {
             const read::Dictionary dictionary = std::move(scanner.dictionaries.at(which));
             py::list names(dictionary.size());
             for (Node i = 0; i < dictionary.size(); ++i) names[i] = py::str(dictionary[i]);
             return names;
           })
      .def("line_of", &Scanner::line_of)
      .def_property_readonly(
          "fault",
          [](const Scanner& scanner) -> py::tuple {
            static constexpr const char* kCauses[] = {"misfit", "surplus", "quotation", "length"};
            const auto& fault = scanner.fault;
            if (!fault) return py::tuple();
            return py::make_tuple(kCauses[fault->cause], fault->line, fault->detail);
          })
      .def_property_readonly("passed", [](const Scanner& scanner) {
        const read::Passed& passed = scanner.passed;
        return py::make_tuple(passed.commented, passed.longer, passed.comments);
      });
}

}  // namespace fjsway::bindings
