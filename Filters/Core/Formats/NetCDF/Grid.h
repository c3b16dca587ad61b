#pragma once

#include "Formats/FlowFiles.h"
#include "Formats/NetCDF/Catalog.h"
#include "Formats/NetCDF/Components.h"

namespace ridgelcs::netcdf
{

/// Where on a grid a variable has its values.
struct Location
{
  std::vector<Dimension> dimensions; ///< Its horizontal ones.
  /// Structured: how many half cells its first point lies from the grid's own.
  std::array<int, 2> shift{};
};

/// What a node gets if some of the values around it are missing.
enum class Gaps
{
  Spread, ///< It is missing too.
  Skip,   ///< The mean of the others.
  /// For u and v. On a staggered grid a missing one is a wall, through which nothing flows.
  /// @{
  WallAcrossI,
  WallAcrossJ
  /// @}
};

/// A part of one level of a grid. It carries values from where a file has them to its nodes.
class Patch
{
public:
  virtual ~Patch() = default;

  virtual std::size_t nodeCount() const = 0;
  /// Fills in the frame's x and y, and its triangles.
  virtual void describe(FlowFrame& frame) const = 0;
  /// What must be read of a variable.
  virtual std::vector<Range> windowOf(const Location& location) const = 0;
  /// From the values in that window to one for each node.
  virtual std::vector<float> toNodes(
    const Location& location, const double* values, Gaps gaps) const = 0;
  /// Turns one level of components to east and north, and marks the nodes that have no place.
  virtual void finishVelocity(float* /*u*/, float* /*v*/) const {}
};

/// One level of the grid on which the velocity is given to the pipeline.
class Grid
{
public:
  virtual ~Grid() = default;

  virtual GridKind kind() const = 0;
  virtual bool isGeographic() const = 0;
  virtual bool isStaggered() const { return false; }
  /// Nodes along i and j. An unstructured mesh has them all along i.
  virtual std::array<int, 2> size() const = 0;
  /// Nothing if the variable is not on this grid.
  virtual std::optional<Location> locate(const Variable& variable) const = 0;
  virtual std::unique_ptr<Patch> patch(const GridPart& part) const = 0;
};

/// Null unless u lies on an FVCOM or UGRID mesh.
std::unique_ptr<Grid> findTriangleGrid(
  const Catalog& catalog, const Components& components, const Settings& settings);

/// Regular, curvilinear or staggered. Throws an Error if there is no such grid.
std::unique_ptr<Grid> findStructuredGrid(
  const Catalog& catalog, const Components& components, const Settings& settings);

} // namespace ridgelcs::netcdf
