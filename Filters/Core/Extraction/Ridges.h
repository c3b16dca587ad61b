#pragma once

#include "Base/Options.h"
#include "Base/SamplingGrid.h"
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

/// Seeds, tracks and meshes the field's ridges. The result does not depend on what the field has
/// kept from earlier calls. An empty one comes with a warning that says why. It is collective,
/// and each rank gets the cells in its own tiles of the field's GridDecomposition.
Ridges findRidges(Field& field, const TrackingOptions& options, Monitor& monitor);

/// @name What every kind of surface does alike
/// @{
/// Throws an Error if the search would be past the limits above.
void checkSize(const SamplingGrid& grid, const TrackingOptions& options);

struct EmptyAdvice
{
  std::string whyNoneWasFound;
  std::string howToLowerThreshold;
};
std::string whyNotSought(double largest);

/// Drops what repels too little or is too small, numbers the rest, and takes it out of the grid's
/// index space. If nothing is left, a warning says at which step. It is collective.
void finishRidges(SurfaceMesh& mesh, const SamplingGrid& grid, const TrackingOptions& options,
  const EmptyAdvice& advice, Monitor& monitor);
/// @}

} // namespace ridgelcs
