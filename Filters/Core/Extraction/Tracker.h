#pragma once

#include "Base/Options.h"
#include "Surface/SurfaceMesh.h"

namespace ridgelcs
{

class Field;
class Monitor;

/// Input past these is refused at once.
/// @{
constexpr std::int64_t mostNodesOnAFace = 70000000; ///< Of a grid that is not flat.
constexpr std::int64_t mostSeedNodes = 300000000;   ///< On seed lines, or tested by Exhaustive.
constexpr int mostSeedLines = 1024;
constexpr double mostSmoothing = 32;
/// @}

struct Ridges
{
  SurfaceMesh surface;
  double threshold = 0; ///< The value below which no ridge was followed.
};

/// Throws an Error if the options cannot be used.
void validate(const TrackingOptions& options);

/// The method of Lipinski and Mohseni, "A 3D fast algorithm for computing Lagrangian coherent
/// structures via ridge tracking".
///
/// Seeds, tracks and meshes the field's ridges. The result does not depend on what the field has
/// kept from earlier calls. An empty one comes with a warning that says why. It is collective,
/// and each rank gets the cells in its own tiles of the field's GridDecomposition.
Ridges findRidges(Field& field, const TrackingOptions& options, Monitor& monitor);

} // namespace ridgelcs
