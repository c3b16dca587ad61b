#include "Surface/Revolve.h"

#include "Surface/Clipping.h"
#include "Surface/Pieces.h"
#include "Surface/Polylines.h"
#include "Surface/Regions.h"
#include "Surface/Transform.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ridgelcs
{
namespace
{

/// The curves as a mesh of their own, in which all segments have their normals on the same hand.
SurfaceMesh withOneHand(const SurfaceMesh& meridian)
{
  SurfaceMesh curves(2, meridian.communicator());
  curves.dropGhosts();
  curves.Vertices::append(meridian);
  const std::vector<Eigen::Vector3f>& normals = meridian.attributes[attribute::normal];
  for (const Polyline& line : polylinesOf(meridian))
  {
    double hand = 0;
    for (std::size_t i = 1; i < line.size(); ++i)
    {
      const Vec3 along = meridian.points[line[i]] - meridian.points[line[i - 1]];
      hand += along.cross(normals[line[i]].cast<double>()).z();
    }
    for (std::size_t i = 1; i < line.size(); ++i)
    {
      curves.cells.push_back({ line[hand < 0 ? i : i - 1], line[hand < 0 ? i - 1 : i], 0 });
    }
  }
  return curves;
}

/// Keeps the side of a plane on which `sign * (position[axis] - limit)` is not negative.
void clipAt(SurfaceMesh& mesh, int axis, double limit, double sign)
{
  std::vector<double> levels;
  levels.reserve(mesh.size());
  for (const Vec3& point : mesh.points)
  {
    levels.push_back(sign * (point[axis] - limit));
  }
  clip(mesh, levels);
}

/// Builds, in the index space of the world's grid, what curves sweep out about the axis.
class Lathe
{
public:
  Lathe(SurfaceMesh curves, int symmetryAxis, const SamplingGrid& grid, Monitor& monitor)
    : curves_(std::move(curves))
    , mesh_(grid.dimension(), curves_.communicator())
    , normals_(columnsFor(mesh_, curves_)[attribute::normal])
    , monitor_(monitor)
    , axis_(symmetryAxis)
    , u_((symmetryAxis + 1) % 3)
    , v_((symmetryAxis + 2) % 3)
    , grid_(grid)
    , step_(std::min(grid.spacing[u_], grid.spacing[v_]))
  {
    // A box beside the axis sees only a part of each circle.
    const Box box = grid.bounds();
    const Eigen::AlignedBox2d section(
      Eigen::Vector2d(box.min()[u_], box.min()[v_]), Eigen::Vector2d(box.max()[u_], box.max()[v_]));
    isWhole_ = section.exteriorDistance(Eigen::Vector2d::Zero()) < section.diagonal().norm();
    if (!isWhole_)
    {
      const double half = std::asin(section.diagonal().norm() / 2 / section.center().norm());
      firstAngle_ = std::atan2(section.center().y(), section.center().x()) - 1.5 * half;
      span_ = 3 * half;
    }
  }

  SurfaceMesh turn()
  {
    // A curve that gives curves stays on its rank.
    if (mesh_.corners == 2)
    {
      mesh_.dropGhosts();
    }
    if (grid_.isFlat(axis_))
    {
      cutAcross();
    }
    else if (mesh_.corners == 2)
    {
      cutAlong(grid_.isFlat(u_) ? u_ : v_);
    }
    else
    {
      sweep();
    }
    for (int axis = 0; axis < 3; ++axis)
    {
      if (!grid_.isFlat(axis))
      {
        clipAt(mesh_, axis, 0, 1);
        clipAt(mesh_, axis, grid_.nodes[axis] - 1, -1);
      }
    }
    return std::move(mesh_);
  }

private:
  /// The vertices that one of a curve sweeps out, with `sides` sides between them.
  struct Ring
  {
    std::int32_t first = -1;
    std::int32_t sides = 0;
  };

  bool isOnAxis(double radius) const { return radius < step_ / 100; }

  static Attributes& columnsFor(SurfaceMesh& mesh, const SurfaceMesh& like)
  {
    return mesh.attributes = like.attributes.select({});
  }

  /// Adds a vertex of the curves, turned until its radius points along the unit vector `outward`.
  std::int32_t place(std::int32_t vertex, const Vec3& outward)
  {
    const Vec3 along = Vec3::Unit(axis_);
    Mat3 frame;
    frame << along, outward, along.cross(outward);
    const std::int32_t placed = mesh_.add(curves_, vertex);
    mesh_.attributes.turn(frame, placed, 1);

    const Vec3 inSpace = (grid_.nodes.array() > 1).cast<double>();
    const Vec3 point = frame.leftCols<2>() * curves_.points[vertex].head<2>();
    Vec3 normal = normals_[placed].cast<double>().cwiseProduct(inSpace);
    if (normal.isZero())
    {
      normal = grid_.isFlat(axis_) ? outward : along;
    }
    mesh_.points[placed] =
      (point - grid_.origin).cwiseQuotient(grid_.spacing).cwiseProduct(inSpace);
    normals_[placed] = normal.cwiseProduct(grid_.spacing).normalized().cast<float>();
    return placed;
  }

  std::int32_t sidesAround(std::int32_t vertex) const
  {
    // A multiple of four has vertices in the planes at which cutaways are made.
    constexpr double fewestQuads = 4;
    constexpr double mostQuads = 1 << 18;
    const double radius = curves_.points[vertex].y();
    const double quads = std::clamp(std::ceil(radius * span_ / step_ / 4), fewestQuads, mostQuads);
    return isOnAxis(radius) ? 0 : 4 * static_cast<std::int32_t>(quads);
  }

  std::int32_t cornersOf(std::int32_t sides) const
  {
    return isWhole_ && sides > 0 ? sides : sides + 1;
  }

  Ring addRing(std::int32_t vertex)
  {
    const Ring ring{ static_cast<std::int32_t>(mesh_.size()), sidesAround(vertex) };
    if (ring.sides == 0)
    {
      return { place(vertex, Vec3::Zero()), 0 };
    }
    for (std::int32_t i = 0; i < cornersOf(ring.sides); ++i)
    {
      const double angle = firstAngle_ + span_ * i / ring.sides;
      place(vertex, std::cos(angle) * Vec3::Unit(u_) + std::sin(angle) * Vec3::Unit(v_));
    }
    return ring;
  }

  std::int32_t on(const Ring& ring, std::int32_t i) const
  {
    return ring.first + (isWhole_ && i == ring.sides ? 0 : i);
  }

  /// For each of the curves' vertices, the id of its ring's first. They count the vertices of all
  /// ranks' rings, in the order in which the segments come to them, up to `total`.
  std::vector<GlobalId> numberRings(GlobalId& total) const
  {
    constexpr GlobalId none = ~GlobalId{ 0 };
    std::vector<GlobalId> ids(curves_.size(), none);
    GlobalId count = 0;
    for (const Simplex& segment : curves_.cells)
    {
      for (const std::int32_t vertex : { segment[0], segment[1] })
      {
        if (ids[vertex] == none)
        {
          ids[vertex] = std::exchange(count, count + cornersOf(sidesAround(vertex)));
        }
      }
    }
    const std::vector<GlobalId> counts = mesh_.communicator().allGather(count);
    const GlobalId before = std::reduce(counts.begin(), counts.begin() + mesh_.part());
    total = std::reduce(counts.begin(), counts.end());
    std::for_each(ids.begin(), ids.end(), [before](GlobalId& id) { id += before; });
    return ids;
  }

  /// Deals the rings out evenly, each with the segments on both its sides, and adds those that are
  /// then on this rank. So a sheet is never whole on one.
  std::vector<Ring> shareRings()
  {
    GlobalId total = 0;
    std::vector<GlobalId> ids = numberRings(total);
    const auto ownerOf = [&](std::size_t vertex)
    { return static_cast<int>(ids[vertex] * mesh_.partCount() / total); };
    std::vector<std::vector<Simplex>> shares(mesh_.partCount());
    for (const Simplex& segment : curves_.cells)
    {
      shares[ownerOf(segment[0])].push_back(segment);
      if (ownerOf(segment[1]) != ownerOf(segment[0]))
      {
        shares[ownerOf(segment[1])].push_back(segment);
      }
    }
    ids = redistribute(curves_, ids, std::move(shares));

    std::vector<Ring> rings(curves_.size());
    for (std::size_t vertex = 0; vertex < rings.size(); ++vertex)
    {
      rings[vertex] = addRing(static_cast<std::int32_t>(vertex));
      for (std::int32_t i = 0; i < cornersOf(rings[vertex].sides); ++i)
      {
        mesh_.identifyNext(ids[vertex] + i, ownerOf(vertex));
      }
      monitor_.poll();
    }
    mesh_.linkGhosts();
    return rings;
  }

  void sweep()
  {
    const std::vector<Ring> rings = shareRings();
    for (const Simplex& segment : curves_.cells)
    {
      const Ring a = rings[segment[0]];
      const Ring b = rings[segment[1]];
      // Each triangle takes the next side of whichever ring is behind.
      for (std::int32_t i = 0, j = 0; i < a.sides || j < b.sides;)
      {
        const bool takesA =
          j == b.sides || (i < a.sides && (i + 0.5) * b.sides <= (j + 0.5) * a.sides);
        const Simplex side{ on(a, i), on(b, j), 0 };
        mesh_.cells.push_back({ side[1], side[0], takesA ? on(a, ++i) : on(b, ++j) });
      }
      checkMeshSize(mesh_.cells.size());
      monitor_.poll();
    }
  }

  /// A plane across the axis meets the surface in circles.
  void cutAcross()
  {
    for (const auto& [from, to, unused] : curves_.cells)
    {
      const double before = curves_.points[from].x() - grid_.origin[axis_];
      const double after = curves_.points[to].x() - grid_.origin[axis_];
      if ((before < 0) != (after < 0))
      {
        const Ring ring = addRing(curves_.addBetween(curves_, from, to, before / (before - after)));
        for (std::int32_t i = 0; i < ring.sides; ++i)
        {
          mesh_.cells.push_back({ on(ring, i), on(ring, i + 1), 0 });
        }
      }
    }
  }

  /// A plane along the axis meets the surface in two mirrored curves, which join at its nearest.
  void cutAlong(int flatAxis)
  {
    const double offset = grid_.origin[flatAxis];
    clipAt(curves_, 1, std::abs(offset), 1);
    const Vec3 sideways = Vec3::Unit(3 - axis_ - flatAxis);
    std::vector<std::array<std::int32_t, 2>> images;
    for (std::int32_t vertex = 0; vertex < static_cast<std::int32_t>(curves_.size()); ++vertex)
    {
      const double radius = curves_.points[vertex].y();
      const double reach = std::sqrt(std::max(radius * radius - offset * offset, 0.0));
      const auto image = [&](double side)
      { return place(vertex, (offset * Vec3::Unit(flatAxis) + side * sideways).normalized()); };
      const std::int32_t first = image(isOnAxis(reach) ? 0 : reach);
      images.push_back({ first, isOnAxis(reach) ? first : image(-reach) });
    }
    for (const Simplex& segment : curves_.cells)
    {
      const auto& from = images[segment[0]];
      const auto& to = images[segment[1]];
      mesh_.cells.push_back({ from[0], to[0], 0 });
      if (from[0] != from[1] || to[0] != to[1])
      {
        mesh_.cells.push_back({ to[1], from[1], 0 });
      }
    }
  }

  SurfaceMesh curves_;
  SurfaceMesh mesh_;
  std::vector<Eigen::Vector3f>& normals_; ///< Of the mesh.
  Monitor& monitor_;
  int axis_;
  int u_;
  int v_;
  const SamplingGrid& grid_;
  double step_;
  bool isWhole_;
  double firstAngle_ = 0;
  double span_ = 2 * pi;
};

} // namespace

void revolve(SurfaceMesh& curves, int symmetryAxis, const SamplingGrid& worldGrid, Monitor& monitor)
{
  curves = Lathe(withOneHand(curves), symmetryAxis, worldGrid, monitor).turn();
  numberRegions(curves, worldGrid.spacing, 0);
  leaveIndexSpace(curves, worldGrid);
}

} // namespace ridgelcs
