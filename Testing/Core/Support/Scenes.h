#pragma once

#include "Extraction/FlowField.h"
#include "Extraction/RidgeAttributes.h"
#include "Extraction/Ridges.h"
#include "Extraction/ScalarField.h"
#include "Support/ExactFlowMap.h"
#include "Surface/Regions.h"

#include <gtest/gtest.h>

/// Fields whose ridges are known, and short ways to track them.
namespace ridgelcs
{

using Scalar = std::function<double(const Vec3&)>;

struct Listener : Monitor
{
  std::string warnings;
  double done = 0;

  void warn(const std::string& message) override { warnings += message; }
  void progress(double fraction) override
  {
    EXPECT_GE(fraction, done - 1e-12);
    done = fraction;
  }
};

inline const std::vector<float>& floatsOf(const SurfaceMesh& surface, const char* name)
{
  return surface.attributes[AttributeKey<float>{ name, Rule::Scalar }];
}

inline TrackingOptions above(double threshold, SurfaceKind surface = SurfaceKind::Smooth)
{
  TrackingOptions options;
  options.thresholdMode = ThresholdMode::Absolute;
  options.threshold = threshold;
  options.surface = surface;
  return options;
}

/// Cells of side 1, from the origin.
inline SamplingGrid unitGrid(int x, int y, int z)
{
  return { Vec3::Zero(), Vec3::Ones(), Node(x + 1, y + 1, z + 1) };
}

inline std::unique_ptr<Field> fieldOf(const SamplingGrid& grid, const Scalar& scalar,
  Communicator& communicator = Communicator::alone())
{
  const auto sample = [=](Span<const Vec3> points, Span<float> values)
  { std::transform(points.begin(), points.end(), values.begin(), scalar); };
  return makeScalarField(grid, sample, grid.spacing, communicator);
}

inline SurfaceMesh ridgesOf(
  const SamplingGrid& grid, const Scalar& scalar, const TrackingOptions& options)
{
  Listener listener;
  return findRidges(*fieldOf(grid, scalar), options, listener).surface;
}

inline SurfaceMesh ridgesOf(
  const SamplingGrid& grid, const FlowMap& map, const TrackingOptions& options)
{
  Listener listener;
  return findRidges(*makeField(map, grid, {}), options, listener).surface;
}

inline std::string warningOf(Field& field, const TrackingOptions& options)
{
  Listener listener;
  EXPECT_TRUE(findRidges(field, options, listener).surface.points.empty());
  return listener.warnings;
}

/// A ridge of height 1 where the distance is 0.
inline Scalar ridgeAt(const Scalar& distance, double width = 1.5)
{
  return [=](const Vec3& p) { return std::exp(-0.5 * std::pow(distance(p) / width, 2)); };
}

inline Scalar fromPlane(const Vec3& point, const Vec3& normal)
{
  return [=](const Vec3& p) { return (p - point).dot(normal.normalized()); };
}

inline Scalar fromSphere(const Vec3& centre, double radius)
{
  return [=](const Vec3& p) { return (p - centre).norm() - radius; };
}

inline Scalar sum(const Scalar& a, const Scalar& b)
{
  return [=](const Vec3& p) { return a(p) + b(p); };
}

/// Between 0 and 1, and unrelated from node to node.
inline double noise(const Vec3& p)
{
  return std::fmod(std::abs(4e4 * std::sin(p.dot(Vec3(13.1, 71.7, 37.3)))), 1);
}

/// Many crooked ridges, large and small.
inline ExactFlowMap tangle()
{
  const auto path = [](const Vec3& start, double t)
  {
    Vec3 p = start / 7;
    for (int kick = 0; kick < 7; ++kick)
    {
      p[kick % 3] += t * (std::sin(p[(kick + 2) % 3]) + 0.7 * std::cos(p[(kick + 1) % 3]));
    }
    return Vec3(7 * p);
  };
  return { path, 1 };
}

/// Parts from the plane x = 8.4 + 0.12 y, which has crinkles of less than a cell's length.
inline ExactFlowMap crinkled(double depth)
{
  const auto path = [=](const Vec3& p, double t)
  {
    const double crinkle = depth * std::sin(8.9 * p.y() + 0.2 * p.z());
    const double distance = p.x() - 8.4 - 0.12 * p.y() + crinkle;
    return Vec3(p + 6 * t * std::tanh(distance / 0.7) * Vec3::UnitX());
  };
  return { path, 2 };
}

/// A sheet at x = 8.4 + 0.12 y, and strands up to some cells from it, at another distance every
/// cell or two. They part their sides less than it does, but are higher.
inline ExactFlowMap frayed(double width)
{
  const auto path = [=](const Vec3& p, double t)
  {
    const double distance = p.x() - 8.4 - 0.12 * p.y();
    double move = std::tanh(distance / 0.05);
    for (const int side : { -1, 1 })
    {
      const double aside = 0.5 + 0.5 * std::sin(2.3 * p.y() + side) * std::sin(1.9 * p.z() - side);
      move += 0.3 * std::tanh((distance - side * width * aside) / 0.004);
    }
    return Vec3(p + 6 * t * move * Vec3::UnitX());
  };
  return { path, 1 };
}

/// A Moebius strip in a grid of 48 x 48 x 20 cells.
inline double oneSidedBand(const Vec3& p)
{
  const Vec3 from = p - Vec3(24.2, 23.7, 10.1);
  const Eigen::Vector2d section = Eigen::Rotation2Dd(std::atan2(from.y(), from.x()) / 2) *
                                  Eigen::Vector2d(from.head<2>().norm() - 15, from.z());
  return std::exp(-section.x() * section.x() / 4 - section.y() * section.y() / 36);
}

} // namespace ridgelcs
