#include "study/sweep_grid.h"

#include <fmt/core.h>

#include "input/case/overrides.h"
#include "input/quantity.h"
#include "support/text.h"

namespace whorl {
namespace {

constexpr size_t max_points = 100000;

/// The number and the unit of a quantity; empty for anything else.
std::optional<WrittenQuantity> quantity_in(const Node& node) {
  if (node.kind == Node::Kind::number) return WrittenQuantity{node.number, ""};
  try {
    return split_quantity(node.text);
  } catch (const UnitError&) {
    return std::nullopt;
  }
}

/// The sweep does not know a key's dimension, so it works in the unit of the key's first value.
double number_in(const std::string& unit, const Node& node, const std::string& path) {
  const auto quantity = quantity_in(node);
  if (quantity && (quantity->unit == unit || (quantity->number == 0 && quantity->unit.empty())))
    return quantity->number;
  throw InputError(node.where,
                   fmt::format("{}: give all its values in one unit{}", path, unit.empty() ? "" : ", " + unit));
}

std::string unit_among(const std::vector<Node>& values) {
  for (const Node& value : values) {
    if (const auto quantity = quantity_in(value); quantity && !quantity->unit.empty()) return quantity->unit;
  }
  return "";
}

SweepAxis range_axis(const Node& range, const std::string& key, const std::string& path) {
  SweepAxis axis{key, {}, {}, unit_among(range.items)};
  Node table;
  Node& plain = table.items.emplace_back(range);
  plain.key = "values";
  for (Node& end : plain.items) {
    if (end.key != "from" && end.key != "to") continue;
    end.number = number_in(axis.unit, end, path);
    end.kind = Node::Kind::number;
  }
  Schema schema{"range", ""};
  schema.numbers("values", "", "");
  axis.numbers = Fields(schema, table, path).numbers("values");
  for (double& number : axis.numbers) {
    number = *parse_number(fmt::format("{:.12g}", number));  // so that a whole number is whole
    axis.values.push_back({axis.unit.empty() ? Node::Kind::number : Node::Kind::text,
                           "",
                           range.where,
                           number,
                           fmt::format("{} {}", number, axis.unit),
                           {}});
  }
  return axis;
}

}  // namespace

std::string SweepAxis::text(size_t index) const {
  const Node& value = values[index];
  if (const Node* label = value.find("label")) return label->text;
  if (value.kind == Node::Kind::flag) return value.number != 0 ? "true" : "false";
  return value.kind == Node::Kind::text     ? value.text
         : value.kind == Node::Kind::number ? fmt::format("{}", value.number)
                                            : fmt::format("value {}", index + 1);
}

SweepGrid::SweepGrid(const Fields& fields, const std::string& key) {
  const Node& table = fields.node(key);
  if (table.kind != Node::Kind::table || table.items.empty())
    fields.fail(key, R"(expected a table such as { "bearing.front.kxx" = ["100 N/um", "200 N/um"] })");
  for (const Node& item : table.items) read(item, item.key, fields.path_of(key));
}

/// Without quotes, TOML reads a dotted key as tables within tables.
void SweepGrid::read(const Node& node, const std::string& key, const std::string& path) {
  const std::string own_path = path + "." + key;
  if (node.kind == Node::Kind::table && node.find("from") == nullptr && !node.items.empty()) {
    for (const Node& item : node.items) read(item, key + "." + item.key, path);
    return;
  }
  if (node.items.empty())
    throw InputError(node.where, own_path + ": expected a list of values, or a range with from, to and count");
  SweepAxis axis = node.kind == Node::Kind::table ? range_axis(node, key, own_path)
                                                  : SweepAxis{key, node.items, {}, unit_among(node.items)};
  for (size_t i = axis.numbers.size(); i < axis.values.size() && quantity_in(axis.values.front()); ++i) {
    axis.numbers.push_back(number_in(axis.unit, axis.values[i], own_path));
  }
  axes_.push_back(std::move(axis));
  if (size() > max_points)
    throw InputError(node.where, fmt::format("{}: a sweep may have at most {} points", path, max_points));
}

size_t SweepGrid::size() const {
  size_t count = 1;
  for (const SweepAxis& axis : axes_) count *= axis.values.size();
  return count;
}

size_t SweepGrid::index_on(size_t axis, size_t point) const {
  for (size_t faster = 0; faster < axis; ++faster) point /= axes_[faster].values.size();
  return point % axes_[axis].values.size();
}

std::string SweepGrid::describe(size_t point) const {
  std::vector<std::string> parts;
  for (size_t axis = 0; axis < axes_.size(); ++axis)
    parts.push_back(axes_[axis].key + " = " + axes_[axis].text(index_on(axis, point)));
  return join(parts);
}

Node SweepGrid::case_at(Node root, size_t point) const {
  for (size_t axis = 0; axis < axes_.size(); ++axis) {
    Node value = axes_[axis].values[index_on(axis, point)];
    std::erase_if(value.items, [](const Node& item) { return item.key == "label"; });
    for (const std::string& key : split(axes_[axis].key, ',')) set_key(root, trim(key), value);
  }
  return root;
}

}  // namespace whorl
