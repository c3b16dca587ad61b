#pragma once

#include "Base/Options.h"
#include "Mesh/CoordinateSystem.h"
#include "Prepare/MeshPart.h"
#include "Prepare/Reading.h"

namespace ridgelcs
{

/// How the input's points and velocity are taken, for one choice of the Geometry property.
struct InputGeometry
{
  /// A unit of the mesh in metres, if the geometry says; velocity is then converted to metres.
  std::optional<double> metresPerUnit;
  /// Where not 0, the input's x always wraps round after this.
  double turnAlongX;
  /// Mends a block's coordinates before it is joined to the others.
  void (*unwrap)(Block& block);
  /// Takes the joined mesh, whose values are on its points, into a coordinate system.
  CoordinateSystem (*convert)(MeshPart& part, const Reading& reading,
    const VelocityOptions& options, std::vector<std::string>& warnings);
};

/// What Automatic comes to. Any other choice is itself.
GeometryKind resolved(GeometryKind chosen, std::optional<GeometryKind> stated);

/// Of a resolved kind.
const InputGeometry& inputGeometry(GeometryKind kind);

} // namespace ridgelcs
