#pragma once

#include "Mesh/Block.h"
#include "Mesh/CoordinateSystem.h"

#include <string>
#include <vector>

namespace ridgelcs
{

/// Warns if the mesh, which is in its coordinate system, folds over itself. A large one is judged
/// by a sample, which finds a crease through it but may miss a lone inverted cell.
void warnOfFolds(
  const Block& block, const CoordinateSystem& coordinates, std::vector<std::string>& warnings);

} // namespace ridgelcs
