#include "Prepare/InputGeometry.h"

#include "Base/Error.h"
#include "Prepare/Geographic.h"
#include "Prepare/Meridian.h"
#include "Prepare/Mirrored.h"
#include "Prepare/Planar.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

void warnOfDegrees(const Reading& reading, const MeshPart& part, std::vector<std::string>& warnings)
{
  const Box bounds = part.wholeBounds();
  const bool fits = bounds.min().x() >= -180.5 && bounds.max().x() <= 360.5 &&
                    bounds.min().y() >= -90 && bounds.max().y() <= 90;
  const bool isGlobal = bounds.sizes().x() >= 345 && bounds.sizes().x() <= 361 &&
                        bounds.min().y() <= -50 && bounds.max().y() >= 50;
  const bool hasCalendar = reading.timeUnits.find(" since ") != std::string::npos;
  if (reading.statedGeometry ? reading.statedGeometry == GeometryKind::Geographic
                             : fits && (isGlobal || hasCalendar || reading.hasGeographicNames))
  {
    warnings.push_back(
      text("x runs from ", roughly(bounds.min().x()), " to ", roughly(bounds.max().x()),
        " and y from ", roughly(bounds.min().y()), " to ", roughly(bounds.max().y()),
        ", which look like longitude and latitude. If they are, set Geometry to Geographic."));
  }
}

void refuseIfOnSphere(const MeshPart& part)
{
  if (isWrappedOnSphere(part))
  {
    throw Error("The grid is wrapped on a sphere, where its components point the wrong way. Turn "
                "off the reader's Spherical Coordinates, and set Geometry to Geographic.");
  }
}

void refuseIfNetCDFOnSphere(const MeshPart& part, const Reading& reading)
{
  if (!reading.velocityUnits.empty() || !reading.timeUnits.empty())
  {
    refuseIfOnSphere(part);
  }
}

void leaveAlone(Block& /*block*/) {}

CoordinateSystem convertCartesian(MeshPart& part, const Reading& reading,
  const VelocityOptions& /*options*/, std::vector<std::string>& warnings)
{
  refuseIfNetCDFOnSphere(part, reading);
  warnOfDegrees(reading, part, warnings);
  if (const std::optional<int> axis = axisOfWedge(part))
  {
    warnings.push_back(text("The mesh is a thin wedge about the ", "XYZ"[*axis],
      " axis. If it stands for a whole revolution, set Geometry to Axisymmetric."));
  }
  CoordinateSystem coordinates = toCartesian(part);
  if (coordinates.flat)
  {
    // The out-of-plane component is ignored.
    const Eigen::Matrix3f turn = (Vec3(1, 1, 0).asDiagonal() * coordinates.turn).cast<float>();
    std::for_each(
      part.values.begin(), part.values.end(), [&](Value& value) { value = turn * value; });
    if (!reading.statedGeometry)
    {
      warnOfMirroredFlow(part, warnings);
    }
  }
  return coordinates;
}

CoordinateSystem convertAxisymmetric(MeshPart& part, const Reading& reading,
  const VelocityOptions& options, std::vector<std::string>& /*warnings*/)
{
  refuseIfNetCDFOnSphere(part, reading);
  return toMeridian(part, options.symmetryAxis);
}

CoordinateSystem convertGeographic(MeshPart& part, const Reading& reading,
  const VelocityOptions& options, std::vector<std::string>& warnings)
{
  refuseIfOnSphere(part);
  if (reading.statedGeometry == GeometryKind::Geographic)
  {
    if (options.velocityAxes == VelocityAxes::Grid)
    {
      warnings.emplace_back("Velocity Axes is Grid, and is ignored: the reader has turned the "
                            "components to east and north already.");
    }
    return toGeographic(part, VelocityAxes::EastNorth, warnings);
  }
  if (part.layout == Layout::Curvilinear && options.velocityAxes == VelocityAxes::EastNorth)
  {
    warnings.emplace_back("The grid is curvilinear, and its velocity is taken as east and north. "
                          "If the components follow the grid's own axes, as ocean models store "
                          "them, set Velocity Axes to Grid.");
  }
  return toGeographic(part, options.velocityAxes, warnings);
}

} // namespace

GeometryKind resolved(GeometryKind chosen, std::optional<GeometryKind> stated)
{
  return chosen == GeometryKind::Automatic ? stated.value_or(GeometryKind::Cartesian) : chosen;
}

const InputGeometry& inputGeometry(GeometryKind kind)
{
  static const std::array<InputGeometry, 3> inOrderOfKind{ {
    { std::nullopt, 0, leaveAlone, convertCartesian },
    { std::nullopt, 0, leaveAlone, convertAxisymmetric },
    { metresPerDegree, 360, unwrapLongitudes, convertGeographic },
  } };
  return inOrderOfKind.at(static_cast<std::size_t>(kind));
}

} // namespace ridgelcs
