#include "Mesh/CellMesh.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

inline Box padded(const Box& box)
{
  const Vec3 margin = Vec3::Constant(4 * cellTolerance * box.sizes().maxCoeff());
  return { box.min() - margin, box.max() + margin };
}

bool isOnFace(const InterpolationWeights& stencil)
{
  return *std::min_element(stencil.weights.begin(), stencil.weights.begin() + stencil.size) <
         10 * cellTolerance;
}

} // namespace

CellMesh::CellMesh(std::shared_ptr<const CellTopology> topology, MovingPoints points)
  : topology_(std::move(topology))
  , points_(std::move(points))
  , tree_(topology_->cellOrder,
      [this](std::int32_t index)
      {
        const Cell& cell = topology_->cells[index];
        const Box box = boxOf(cell, points_.before->items());
        return padded(points_.isStill() ? box : box.merged(boxOf(cell, points_.after->items())));
      })
  , boundary_(*topology_, points_)
{
}

CellLocation CellMesh::test(
  std::int32_t index, const Vec3& point, double timeFraction, bool isHasty) const
{
  const Cell& cell = topology_->cells[index];
  CellCorners corners;
  std::transform(cell.begin(), cell.end(), corners.begin(),
    [&](std::int32_t node) -> Vec3 { return points_.at(node, timeFraction) - point; });
  return locateInCell(cell.shape, corners, isHasty);
}

inline Box CellMesh::boxAt(const Cell& cell, double timeFraction) const
{
  return padded(boxAround(
    cell.size(), [&](std::size_t corner) { return points_.at(cell.nodes[corner], timeFraction); }));
}

inline bool CellMesh::mayContain(const Cell& cell, const Vec3& point, double timeFraction) const
{
  const Box box = boxAt(cell, timeFraction);
  return (box.min() - point).cwiseMax(point - box.max()).maxCoeff() <= 0;
}

/// Takes the lowest-numbered cell that has the point, so that the tree's shape has no say.
std::int32_t CellMesh::search(const Vec3& point, double timeFraction, Vec3& at) const
{
  std::int32_t best = -1;
  tree_.visitContaining(point,
    [&](std::int32_t index)
    {
      if ((best < 0 || index < best) && mayContain(topology_->cells[index], point, timeFraction))
      {
        const CellLocation location = test(index, point, timeFraction);
        if (location.face == CellLocation::inside)
        {
          best = index;
          at = location.at;
        }
      }
    });
  return best;
}

Vec3 CellMesh::onPlane(const Vec3& point) const
{
  return { point.x(), point.y(), topology_->dimension == 3 ? point.z() : 0 };
}

InterpolationWeights CellMesh::stencilAt(std::int32_t index, const Vec3& at) const
{
  const Cell& cell = topology_->cells[index];
  return { cell.size(), cell.nodes, weightsAt(cell.shape, at) };
}

/// From the cell, if there is one, which becomes the last that is tested.
CellLocation CellMesh::walk(const Vec3& point, double timeFraction, std::int32_t& cell) const
{
  for (int walked = 0; walked < longestWalk && cell >= 0; ++walked)
  {
    CellLocation location = test(cell, point, timeFraction, true);
    if (location.face < 0 || topology_->neighbours[cell][location.face] < 0)
    {
      return location;
    }
    cell = topology_->neighbours[cell][location.face];
  }
  return {};
}

bool CellMesh::hasSolidTowards(std::int32_t index, const Vec3& point, double timeFraction) const
{
  const Contact edge = clampInto(index, point, timeFraction);
  const Vec3 way = point - edge.point;
  const double crack = widestCrack * edge.cellSize;
  Vec3 at;
  return way.norm() > crack && search(edge.point + crack * way.normalized(), timeFraction, at) < 0;
}

bool CellMesh::locate(
  const Vec3& point, double timeFraction, std::int32_t& cell, InterpolationWeights& stencil) const
{
  const Vec3 flat = onPlane(point);
  std::int32_t next = static_cast<std::size_t>(cell) < topology_->cells.size() ? cell : -1;
  CellLocation location = walk(flat, timeFraction, next);
  if (location.face >= 0 && topology_->isBaffle({ next, location.face }))
  {
    cell = next;
    return false;
  }
  const std::int32_t atOpenFace = location.face >= 0 ? next : -1;
  if (location.face == CellLocation::lost)
  {
    next = tree_.guess(flat);
    location = walk(flat, timeFraction, next);
    // On a face, the side would depend on the guess.
    if (location.face == CellLocation::inside && isOnFace(stencilAt(next, location.at)))
    {
      location.face = CellLocation::lost;
    }
  }
  next = location.face == CellLocation::inside ? next : search(flat, timeFraction, location.at);
  if (next >= 0)
  {
    cell = next;
    stencil = stencilAt(cell, location.at);
    stencil.isBeyondWall = atOpenFace >= 0 && hasSolidTowards(atOpenFace, flat, timeFraction);
  }
  else if (atOpenFace >= 0)
  {
    cell = atOpenFace;
  }
  return next >= 0;
}

void CellMesh::tabulate() const
{
  if (points_.isStill() && !frames_.affine)
  {
    frames_ = tabulateFrames(*topology_, points_.before->items());
  }
}

std::int32_t CellMesh::wholeNumberOf(std::int32_t cell) const
{
  const std::vector<std::int32_t>& numbers = topology_->wholeNumbers;
  return static_cast<std::size_t>(cell) < numbers.size() ? numbers[cell] : -1;
}

std::int32_t CellMesh::ownNumberOf(std::int32_t wholeNumber) const
{
  const std::vector<std::int32_t>& numbers = topology_->wholeNumbers;
  const auto found = std::lower_bound(numbers.begin(), numbers.end(), wholeNumber);
  return found != numbers.end() && *found == wholeNumber
           ? static_cast<std::int32_t>(found - numbers.begin())
           : -1;
}

void CellMesh::sample(const SampleBatch& batch) const
{
  const bool hasFrames = batch.precision == Precision::Tabulated && frames_.affine;
  const WalkedMesh walked{ *topology_, points_, tree_, hasFrames ? &frames_ : nullptr };
  PointList stranded;
  if (batch.precision == Precision::Doubles || !sampleByWalking(walked, batch, stranded))
  {
    for (std::size_t i = 0; i < batch.points.size(); ++i)
    {
      if (!batch.outside[i])
      {
        sampleOne(batch, i);
      }
    }
  }
  else if (stranded.size > 0)
  {
    sampleStranded(walked, batch, stranded);
  }
}

/// Finds the points in doubles, and then samples them in floats if those serve. So a sample does
/// not depend on whether the walk met the end of a rank's piece.
void CellMesh::sampleStranded(
  const WalkedMesh& walked, const SampleBatch& batch, const PointList& stranded) const
{
  PointList found;
  std::array<Vec4, SampleBatch::largest> points;
  std::array<std::int32_t, SampleBatch::largest> cells;
  for (int at = 0; at < stranded.size; ++at)
  {
    const int item = stranded.items[at];
    sampleOne(batch, item);
    if (!batch.outside[item])
    {
      points[found.size] = batch.points[item];
      cells[found.size] = batch.cells[item];
      found.add(item);
    }
  }
  if (found.size == 0 || batch.fields.empty())
  {
    return;
  }
  std::fill(points.begin() + found.size, points.begin() + (found.size + 3) / 4 * 4, points.front());
  std::array<std::array<Vec4, SampleBatch::largest>, SampleBatch::mostFields> samples;
  std::array<SampledField, SampleBatch::mostFields> fields{};
  for (std::size_t number = 0; number < batch.fields.size(); ++number)
  {
    fields[number] = batch.fields[number];
    fields[number].samples = samples[number].data();
  }
  std::array<std::uint8_t, SampleBatch::largest> needsDoubles{};
  PointList again;
  sampleByWalking(walked,
    { { points.data(), static_cast<std::size_t>(found.size) }, cells.data(), needsDoubles.data(),
      { fields.data(), batch.fields.size() }, batch.precision },
    again);
  std::for_each_n(again.items.begin(), again.size, [&](int at) { needsDoubles[at] = 1; });
  for (int at = 0; at < found.size; ++at)
  {
    for (std::size_t number = 0; !needsDoubles[at] && number < batch.fields.size(); ++number)
    {
      batch.fields[number].samples[found.items[at]] = samples[number][at];
    }
  }
}

Contact CellMesh::clampInto(std::int32_t index, const Vec3& point, double timeFraction) const
{
  const Cell& cell = topology_->cells[index];
  Contact contact;
  const Vec3 at = test(index, point, timeFraction).at;
  contact.stencil = stencilAt(index, clampToCell(cell.shape, at));
  for (int corner = 0; corner < cell.size(); ++corner)
  {
    const double weight = contact.stencil.weights[corner];
    contact.point += weight * (points_.at(cell.nodes[corner], timeFraction) - point);
    contact.travel += weight * points_.travel(cell.nodes[corner]);
  }
  contact.point += point;
  contact.cellSize = boxAt(cell, timeFraction).sizes().maxCoeff();
  return contact;
}

std::optional<Contact> CellMesh::nearestAmong(
  const CellFilter& among, const Vec3& point, double timeFraction, double reach) const
{
  const Vec3 flat = onPlane(point);
  std::optional<Contact> best;
  if (const auto touch = boundary_.nearest(among, flat, timeFraction, reach))
  {
    best = clampInto(touch->cell, touch->point, timeFraction);
    best->normal = touch->normal;
    best->bend = touch->bend;
    // A cell of no volume cannot place the point, which the face already has.
    if ((best->point - touch->point).norm() > 0.1 * best->cellSize)
    {
      best->point = touch->point;
    }
    best->isBaffle = touch->isBaffle;
    // The cells that hold a point beyond a baffle are the other body's. Among simplices, which
    // no search fails in, none holds one that is just over a face.
    const double distance = (touch->point - flat).norm();
    const bool isOutside = touch->isBaffle || (topology_->isOfSimplices() && touch->isOverFace &&
                                                distance < best->cellSize);
    reach = isOutside ? 0 : distance / 2;
  }

  // The search can fail deep in the mesh, on a collapsed edge or in a tangled cell. Such a point
  // must not be carried off to the boundary.
  const auto tryCell = [&](std::int32_t index)
  {
    if ((!among || among(index)) && mayContain(topology_->cells[index], flat, timeFraction))
    {
      Contact contact = clampInto(index, flat, timeFraction);
      const double distance = (contact.point - flat).norm();
      if (distance < reach && (best || distance < cellTolerance * contact.cellSize))
      {
        reach = distance;
        contact.onBoundary = false;
        best = contact;
      }
    }
  };
  if (reach > 0)
  {
    tree_.visitContaining(flat, tryCell);
  }
  if (best && topology_->dimension == 2)
  {
    best->point.z() = point.z();
  }
  return best;
}

} // namespace ridgelcs
