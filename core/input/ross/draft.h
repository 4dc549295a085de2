#pragma once

#include <limits>
#include <map>
#include <set>

#include "input/ross/element.h"

namespace whorl::ross {

/// A case file that is being built.
class Draft {
 public:
  /// Starts a `[[table]]`, with a name that is unique among the tables of that kind.
  void open(const std::string& table, const std::string& name);
  void add_line(const std::string& line) { text_ += line + "\n"; }
  void add(std::string_view key, double number);
  /// Reserves and returns `wish`, or a numbered variant if a table of this kind already has that name.
  std::string claim_name(const std::string& sort, const std::string& wish);

  /// Records what was left out or changed. Elements with the same text share one note.
  void note(const Element& element, const std::string& text);
  [[nodiscard]] std::vector<std::string> notes() const;
  [[nodiscard]] const std::string& text() const { return text_; }

  std::map<int, double> positions;  ///< z of each node
  int last_shaft_node = 0;          ///< higher ones are supports that bearings link to
  /// The speeds in rad/s that all tables cover.
  double slowest = 0;
  double fastest = std::numeric_limits<double>::infinity();

 private:
  std::string text_;
  std::set<std::pair<std::string, std::string>> names_;
  std::map<std::string, std::vector<std::string>> notes_;
};

/// `one_line` replaces control characters with spaces. `toml_string` also quotes the text as a TOML string.
std::string one_line(std::string text);
std::string toml_string(const std::string& text);

/// Adds the sections, layers and materials. It sets the positions of the nodes, so it must be called first.
void add_shaft(const std::vector<Element>& elements, Draft& draft);
/// Adds the disks, point masses, bearings and seals. `frequency_is_spin` is true for files from before ROSS 3.
void add_parts(const std::vector<Element>& elements, bool frequency_is_spin, Draft& draft);
/// Adds the type and keys of a magnetic bearing, and says whether the element is one whose controller is known.
bool add_magnetic_keys(const Element& bearing, Draft& draft);
/// Adds the keys of a linear bearing. `spins` is false for a bearing between stationary parts.
void add_coefficients(const Element& bearing, bool frequency_is_spin, bool spins, Draft& draft);

}  // namespace whorl::ross
