#pragma once

#include <cstdint>

/// Input past these is refused at once. docs/limits.md states them for users.
namespace ridgelcs::limits
{

constexpr int cellsPerAxis = 65536;
constexpr int steps = 1000000;
constexpr int materialCells = 100000000;
constexpr int shrinkLines = 10000;
/// For each rank, of a grid that is searched for vortices or shrink lines.
constexpr std::int64_t searchedNodes = 200000000;
constexpr int threads = 1024;
/// Of one snapshot. Indices are 32 bits wide, which halves the memory of a mesh.
constexpr std::int64_t meshItems = 2000000000;
/// Of what the readers take.
/// @{
constexpr std::int64_t fileAxisPoints = 100000000;
constexpr std::int64_t fileTimes = 10000000;
constexpr std::int64_t pivFileBytes = std::int64_t(256) << 20;
/// @}

} // namespace ridgelcs::limits
