#pragma once

#include "Mesh/CoordinateSystem.h"
#include "Prepare/MeshPart.h"

#include <optional>
#include <string>
#include <vector>

namespace ridgelcs
{

/// Finds where a mesh folds over itself. A large one is judged by a sample, which finds a crease
/// through it but may miss a lone inverted cell.
class FoldCheck
{
public:
  /// For a mesh in its coordinate system. One that is the same as the last is not searched again.
  void warn(const MeshPart& part, const Fingerprint& fingerprint,
    const CoordinateSystem& coordinates, std::vector<std::string>& warnings);

private:
  std::optional<Fingerprint> searched_;
  std::optional<Vec3> fold_;
};

} // namespace ridgelcs
