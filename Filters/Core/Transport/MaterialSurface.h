#pragma once

#include "Base/Options.h"
#include "Surface/SurfaceMesh.h"
#include "Transport/Itinerary.h"

namespace ridgelcs
{

/// A point, a segment or a triangle of fluid.
struct MaterialCell
{
  Simplex corners{};
  std::int32_t size = 1;
  std::int32_t source = 0; ///< The number of the user's cell that it is a part of.
};

struct MaterialSeeds
{
  std::vector<Vec3> places;
  std::vector<MaterialCell> cells;
};

/// Where a vertex lay among the seeds: up to three of them, and what each counts for.
struct Ancestry
{
  Simplex seeds{};
  Vec3 weights = Vec3::UnitX();
};

/// The parts of each cell come together, and those of a curve in order along it.
struct MaterialMesh
{
  Vertices vertices;
  std::vector<Ancestry> ancestries;
  std::vector<MaterialCell> cells;
};

/// Throws an Error if the options cannot be used.
void validate(const MaterialOptions& options);

/// The seeds as they are.
MaterialMesh unmoved(MaterialSeeds seeds);

/// The longest edge that suits all ranks' seeds, in data whose typical cell is that wide.
double automaticEdgeLength(const MaterialSeeds& seeds, double dataCell, const Itinerary& itinerary);

/// Carries the seeds, and halves each edge that ends too long or bent. Its middle is taken at the
/// start and carried too, so every vertex is a particle's true end. Whether an edge is halved rests
/// on that edge alone, so the ranks' pieces still fit. It is collective.
///
/// The options' edge length must not be 0.
MaterialMesh carrySurface(
  MaterialSeeds seeds, const MaterialOptions& options, Itinerary& itinerary, Monitor& monitor);

} // namespace ridgelcs
