#include "mesh/gmsh/msh2_groups.h"

#include <gmsh.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <sstream>
#include <tuple>
#include <vector>

#include "mesh/gmsh/step_model.h"

namespace whorl {
namespace {

struct Shape {
  int dimension = 0;
  int nodes = 0;
};

struct Element {
  int number = 0;
  int type = 0;
  int entity = 0;
  std::set<int> groups{};
  std::vector<int> nodes{};
};

/// Reads and writes the integers of the element section, as text or as binary in either byte order.
struct Encoding {
  bool is_binary = false;
  bool is_swapped = false;

  int read(std::istream& stream) const {
    int value = 0;
    if (is_binary)
      stream.read(reinterpret_cast<char*>(&value), sizeof value);
    else
      stream >> value;
    return ordered(value);
  }

  void write(std::ostream& stream, const std::vector<int>& row) const {
    for (const int value : row) {
      const int stored = ordered(value);
      if (is_binary)
        stream.write(reinterpret_cast<const char*>(&stored), sizeof stored);
      else
        stream << value << ' ';
    }
    if (!is_binary) stream << '\n';
  }

  [[nodiscard]] int ordered(int value) const {
    return is_swapped ? static_cast<int>(__builtin_bswap32(static_cast<unsigned>(value))) : value;
  }
};

const Shape& shape_of(int type) {
  static std::map<int, Shape> known;
  if (!known.contains(type)) {
    Shape shape;
    std::string name;
    std::array<int, 2> unused{};
    std::vector<double> coordinates;
    gmsh::model::mesh::getElementProperties(type, name, shape.dimension, unused[0], shape.nodes, coordinates,
                                            unused[1]);
    known[type] = shape;
  }
  return known.at(type);
}

/// Reads the element section. A text line holds: number, type, count of tags, tags, nodes. In a binary file, the type
/// and the count of tags come once before each block of elements.
std::vector<Element> read_elements(std::istream& stream, const Encoding& encoding) {
  size_t count = 0;
  stream >> count;
  stream.ignore(8, '\n');
  std::vector<Element> elements;
  int type = 0;
  int left_in_block = 0;
  int tag_count = 0;
  while (elements.size() < count && stream) {
    if (encoding.is_binary && left_in_block-- == 0) {
      type = encoding.read(stream);
      left_in_block = encoding.read(stream) - 1;
      tag_count = encoding.read(stream);
    }
    Element& element = elements.emplace_back(Element{encoding.read(stream)});
    element.type = encoding.is_binary ? type : encoding.read(stream);
    if (!encoding.is_binary) tag_count = encoding.read(stream);
    for (int i = 0; i < tag_count && stream; ++i) {
      const int tag = encoding.read(stream);
      if (i == 0 && tag != 0) element.groups.insert(std::abs(tag));
      if (i == 1) element.entity = tag;
    }
    for (int i = 0; stream && i < shape_of(element.type).nodes; ++i) element.nodes.push_back(encoding.read(stream));
  }
  return elements;
}

/// Merges the copies of an element that is listed in several groups. An element that is listed twice in one group stays
/// duplicated, so that the mesh checks reject it.
std::vector<Element> merge_repeats(std::vector<Element> listed) {
  std::vector<Element> elements;
  std::map<std::pair<int, std::vector<int>>, size_t> places;
  for (Element& element : listed) {
    std::vector<int> nodes = element.nodes;
    std::ranges::sort(nodes);
    const auto [place, is_new] = places.try_emplace({element.type, std::move(nodes)}, elements.size());
    if (is_new || std::ranges::includes(elements[place->second].groups, element.groups))
      elements.push_back(std::move(element));
    else
      elements[place->second].groups.merge(element.groups);
  }
  return elements;
}

}  // namespace

EntityGroups separate_physical_groups(const std::filesystem::path& file) {
  std::ifstream source(file, std::ios::binary);
  std::string heading;
  double version = 0;
  int real_size = 0;
  Encoding encoding;
  source >> heading >> version >> encoding.is_binary >> real_size;
  if (!source || version >= 3) return {};
  source.ignore(8, '\n');
  encoding.is_swapped = encoding.is_binary && encoding.read(source) != 1;

  std::stringstream stream;
  stream << source.seekg(0).rdbuf();
  const std::string text = stream.str();
  const std::string mark = "\n$Elements";
  const size_t start = text.find(mark);
  const size_t end = text.find("$EndElements", start);
  if (end == std::string::npos) return {};
  stream.seekg(static_cast<std::streamoff>(start + mark.size()));
  const std::vector<Element> elements = merge_repeats(read_elements(stream, encoding));
  if (!stream) return {};

  std::ofstream target(file, std::ios::binary);
  target << text.substr(0, start) << mark << '\n' << elements.size() << '\n';
  std::map<std::tuple<int, int, std::set<int>>, int> entities;
  EntityGroups groups;
  for (const Element& element : elements) {
    const int dimension = shape_of(element.type).dimension;
    const int entity =
        entities.try_emplace({dimension, element.entity, element.groups}, entities.size() + 1).first->second;
    groups[{dimension, entity}] = element.groups;
    std::vector<int> row = encoding.is_binary ? std::vector{element.type, 1, 2, element.number, 0, entity}
                                              : std::vector{element.number, element.type, 2, 0, entity};
    row.insert(row.end(), element.nodes.begin(), element.nodes.end());
    encoding.write(target, row);
  }
  target << (encoding.is_binary ? "\n" : "") << text.substr(end) << std::flush;
  if (!target) throw Refusal("its temporary copy cannot be written; check the space in the temporary folder");
  return groups;
}

}  // namespace whorl
