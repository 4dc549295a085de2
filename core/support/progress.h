#pragma once

#include <string>

namespace whorl {

/// Progress goes to the error stream: one line that is rewritten on a terminal, a line every ten seconds otherwise.
/// Work that ends within a second shows none.
void enable_progress(bool enabled);
void set_progress_title(const std::string& title);
void show_progress(const std::string& step);
void clear_progress();

}  // namespace whorl
