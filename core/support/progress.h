#pragma once

#include <string>

namespace whorl {

/// Progress goes to the error stream: one line that is rewritten on a terminal, a line every ten seconds otherwise.
/// Work that ends within a second shows none.
void enable_progress(bool enabled);
void set_progress_title(const std::string& title);
/// While one lives, its title stands in place of any other, so that the analyses within a study do not hide its count.
class HeldProgressTitle {
 public:
  explicit HeldProgressTitle(const std::string& title);
  ~HeldProgressTitle();
  HeldProgressTitle(const HeldProgressTitle&) = delete;
  HeldProgressTitle& operator=(const HeldProgressTitle&) = delete;
};
void show_progress(const std::string& step);
void clear_progress();

}  // namespace whorl
