#pragma once

#include <string>

/// What the operating system knows.
namespace ridgelcs
{

/// In bytes: the least that the machine, a batch system's limits and the address space allow.
double availableMemory();

std::string hostName();

} // namespace ridgelcs
