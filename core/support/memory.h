#pragma once

namespace whorl {

/// In bytes: the memory of this machine, or the limit of the container that the program runs in.
double machine_memory();

}  // namespace whorl
