#include "Input/Polyhedra.h"

#include "Input/Columns.h"
#include "Input/Polygons.h"

#include <Eigen/Cholesky>

namespace ridgelcs
{
namespace
{

/// The plane that fits a patch. The cone to the patch is sound if its apex is behind that.
struct Tangent
{
  Vec3 point;
  Vec3 area;
};

Tangent tangentOf(const std::vector<Vec3>& points, const Patch& patch)
{
  const Vec3& a = points[patch.nodes[0]];
  const Vec3& b = points[patch.nodes[1]];
  const Vec3& c = points[patch.nodes[2]];
  const Vec3& d = patch.size == 4 ? points[patch.nodes[3]] : a;
  return { (a + b + c + d) / 4, (c - a).cross(d - b) };
}

/// The volumes, times six, of the cones from an apex to some patches.
struct Cones
{
  double forward = 0;
  double backward = 0;
  bool anyIsFlat = false; ///< The apex lies in the plane of a patch.

  Cones(const std::vector<Vec3>& points, const Patch* patch, const Patch* end, const Vec3& apex)
  {
    for (; patch != end; ++patch)
    {
      const auto [point, area] = tangentOf(points, *patch);
      const double volume = area.dot(point - apex);
      (volume > 0 ? forward : backward) += std::abs(volume);
      anyIsFlat =
        anyIsFlat || volume * volume < 1e-18 * area.squaredNorm() * (point - apex).squaredNorm();
    }
  }
};

bool isStarShaped(const std::vector<Vec3>& points, const Nodes& face)
{
  const Vec3 middle = meanOf(points, face);
  const Vec3 area = areaVectorOf(points, face);
  Vec3 from = points[face.back()];
  for (const std::int32_t node : face)
  {
    const Vec3& to = points[node];
    if (to != from && (from - middle).cross(to - middle).dot(area) < 1e-12 * area.squaredNorm())
    {
      return false;
    }
    from = to;
  }
  return true;
}

/// The weights of a point that sees all the patches from behind; none if there is no such point.
std::vector<Term> findKernel(
  const std::vector<Vec3>& points, const Nodes& nodes, const std::vector<Patch>& patches)
{
  // In these coordinates the nodes spread by 1 every way, however thin the cell is.
  const Vec3 mean = meanOf(points, nodes);
  Mat3 spread = Mat3::Zero();
  for (const std::int32_t node : nodes)
  {
    spread += (points[node] - mean) * (points[node] - mean).transpose() / nodes.size();
  }
  const Mat3 stretch = spread.llt().matrixL();
  const Mat3 shrink = stretch.inverse();
  std::vector<Eigen::Hyperplane<double, 3>> planes;
  for (const Patch& patch : patches)
  {
    if (const auto [point, area] = tangentOf(points, patch); !area.isZero(0))
    {
      planes.emplace_back((stretch.transpose() * area).normalized(), shrink * (point - mean));
    }
  }

  // The relaxation method: step behind the worst plane, and ask for less depth as time goes on.
  Vec3 apex = Vec3::Zero();
  double depth = 0.5;
  for (int step = 0; step < 500 && !planes.empty(); ++step, depth *= 0.99)
  {
    const auto worst = std::max_element(planes.begin(), planes.end(),
      [&](const auto& a, const auto& b)
      { return a.signedDistance(apex) < b.signedDistance(apex); });
    if (worst->signedDistance(apex) < -depth / 2)
    {
      std::vector<Term> terms;
      terms.reserve(nodes.size());
      for (const std::int32_t node : nodes)
      {
        terms.push_back({ node, 1 + apex.dot(shrink * (points[node] - mean)) });
      }
      return terms;
    }
    apex -= (worst->signedDistance(apex) + depth) * worst->normal();
  }
  return {};
}

std::vector<Triangle> trianglesOf(
  const std::vector<Vec3>& points, const std::vector<Patch>& patches)
{
  std::vector<Triangle> triangles;
  for (const Patch& patch : patches)
  {
    const auto [a, b, c, d] = patch.nodes;
    if (patch.size == 3)
    {
      triangles.push_back({ a, b, c });
      continue;
    }
    // The outer diagonal of a warped face leaves no gap beside the neighbour's bilinear one.
    const auto turnOf = [&](std::int32_t p, std::int32_t q, std::int32_t r)
    { return Vec3((points[q] - points[p]).cross(points[r] - points[p])); };
    const bool firstIsSound = turnOf(a, b, c).dot(turnOf(a, c, d)) > 0;
    const bool secondIsSound = turnOf(a, b, d).dot(turnOf(b, c, d)) > 0;
    const bool firstIsOuter = turnOf(a, b, c).dot(points[d] - points[a]) <= 0;
    const bool takesFirst = firstIsSound == secondIsSound ? firstIsOuter : firstIsSound;
    triangles.push_back({ a, b, takesFirst ? c : d });
    triangles.push_back({ takesFirst ? a : b, c, d });
  }
  return triangles;
}

} // namespace

void PolyhedronSplitter::split(const Nodes& nodes, const Faces& faces, Parts& parts)
{
  patches_.clear();
  starts_.assign(1, 0);
  for (const Nodes& face : faces)
  {
    addPatches(face);
    starts_.push_back(patches_.size());
  }
  if (isOrdinary(nodes, faces))
  {
    joinPatchesTo(addMiddle(block_, nodes), parts);
  }
  else
  {
    splitConcave(nodes, faces, parts);
  }
}

void PolyhedronSplitter::addPatches(const Nodes& face)
{
  const std::size_t size = face.size();
  if (size == 3 || (size == 4 && !reflexCornerOf(block_.points, face)))
  {
    patches_.push_back({ { face[0], face[1], face[2], face.back() }, static_cast<int>(size) });
  }
  else if (size > 4 && isStarShaped(block_.points, face))
  {
    const std::int32_t middle = middleOf(face);
    for (std::size_t corner = 0; corner < size; ++corner)
    {
      patches_.push_back({ { face[corner], face[(corner + 1) % size], middle }, 3 });
    }
  }
  else
  {
    for (const auto& [a, b, c] : triangulate(block_.points, face).triangles)
    {
      patches_.push_back({ { a, b, c }, 3 });
    }
  }
}

std::int32_t PolyhedronSplitter::middleOf(const Nodes& face)
{
  Nodes key = face;
  std::sort(key.begin(), key.end());
  const auto [known, isNew] = faceMiddles_.try_emplace(std::move(key), 0);
  if (isNew)
  {
    return known->second = addMiddle(block_, face);
  }
  return faceMiddles_.extract(known).mapped(); // A face has two sides.
}

/// The quick test that nearly all cells pass: turned away from their mean, the faces close up.
bool PolyhedronSplitter::isOrdinary(const Nodes& nodes, const Faces& faces) const
{
  const Vec3 mean = meanOf(block_.points, nodes);
  std::uint64_t edgeSum = 0;
  std::size_t corners = 0;
  for (std::size_t face = 0; face < faces.size(); ++face)
  {
    const Cones cones(
      block_.points, patches_.data() + starts_[face], patches_.data() + starts_[face + 1], mean);
    if (cones.anyIsFlat || (cones.forward > 0 && cones.backward > 0))
    {
      return false;
    }
    edgeSum += cones.backward == 0 ? edgeSumOf(faces[face]) : -edgeSumOf(faces[face]);
    corners += faces[face].size();
  }
  // By Euler's formula, the faces make one shell, with no other inside it.
  return edgeSum == 0 && 2 * (nodes.size() + faces.size()) == corners + 4;
}

void PolyhedronSplitter::splitConcave(const Nodes& nodes, const Faces& faces, Parts& parts)
{
  Faces oriented = faces;
  if (!orientOutwards(block_, oriented))
  {
    throw CellFault("is a polyhedron whose faces leave a hole");
  }
  for (std::size_t face = 0; face < faces.size(); ++face)
  {
    if (oriented[face] == faces[face])
    {
      continue;
    }
    for (std::size_t at = starts_[face]; at < starts_[face + 1]; ++at)
    {
      std::swap(patches_[at].nodes[0], patches_[at].nodes[2]);
    }
  }
  const Vec3 mean = meanOf(block_.points, nodes);
  const Cones cones(block_.points, patches_.data(), patches_.data() + patches_.size(), mean);
  if (cones.backward == 0 && !cones.anyIsFlat)
  {
    joinPatchesTo(addMiddle(block_, nodes), parts);
  }
  else if (const std::vector<Term> apex = findKernel(block_.points, nodes, patches_); !apex.empty())
  {
    joinPatchesTo(addBlend(block_, apex), parts);
  }
  else if (!splitIntoColumns(block_, trianglesOf(block_.points, patches_), parts))
  {
    // Meshers leave a few cells that are flat or slightly tangled.
    const double size = boundsOf(block_.points, nodes).diagonal().norm();
    if (cones.backward > 0.1 * cones.forward + (1e-9 * size + 8 * block_.precision) * size * size)
    {
      throw CellFault("is a polyhedron whose faces pass through each other");
    }
    joinPatchesTo(addMiddle(block_, nodes), parts);
  }
}

void PolyhedronSplitter::joinPatchesTo(std::int32_t apex, Parts& parts) const
{
  for (const Patch& patch : patches_)
  {
    parts.push_back(coneOver(patch.nodes.data(), patch.size, apex));
  }
}

} // namespace ridgelcs
