#include "Mesh/CellFrames.h"

#include "Base/Span.h"
#include "Base/Threads.h"

#include <algorithm>
#include <atomic>

// Highway compiles the part between its namespace macros once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Mesh/CellFrames.cxx"
#include <hwy/foreach_target.h>

#include "Mesh/CellFrame-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ridgelcs::HWY_NAMESPACE
{

#if HWY_TARGET == HWY_SCALAR

bool tabulateCells(Span<const Cell> /*cells*/, bool /*isFlat*/, const Vec3* /*points*/,
  CellFrames::Affine* /*affine*/, std::vector<CellFrames::Warp>& /*warps*/)
{
  return false;
}

#else

/// Lists the warps. A cell's place among them is counted from 1.
bool tabulateCells(Span<const Cell> cells, bool isFlat, const Vec3* points,
  CellFrames::Affine* affine, std::vector<CellFrames::Warp>& warps)
{
  for (std::size_t first = 0; first < cells.size(); first += width)
  {
    const int count = static_cast<int>(std::min<std::size_t>(width, cells.size() - first));
    const auto cellIn = [&](int lane) -> const Cell&
    { return cells[first + std::min(lane, count - 1)]; };
    std::array<std::int32_t, width> shapes;
    for (int lane = 0; lane < width; ++lane)
    {
      shapes[lane] = static_cast<std::int32_t>(cellIn(lane).shape);
    }
    const auto cornerOf = [&](int corner) RIDGELCS_INLINE
    {
      const auto to = [&](int lane) RIDGELCS_INLINE
      { return points[nodeAsHexahedron(cellIn(lane), corner)].data(); };
      const auto from = [&](int lane) RIDGELCS_INLINE
      { return points[cellIn(lane).nodes[0]].data(); };
      const Triple x = differences(to, from);
      return Triple{ x.x, x.y, isFlat ? all(0) : x.z };
    };
    const auto [middle, inverse, warp] =
      frameOf(shapesOf(hn::LoadU(i32, shapes.data())), isFlat, cornerOf);

    std::array<std::array<float, width>, 24> columns;
    auto* column = columns.begin();
    for (const Triple& triple :
      { middle, inverse.u, inverse.v, inverse.w, warp.a, warp.b, warp.c, warp.d })
    {
      hn::StoreU(triple.x, f32, column++->data());
      hn::StoreU(triple.y, f32, column++->data());
      hn::StoreU(triple.z, f32, column++->data());
    }
    for (int lane = 0; lane < count; ++lane)
    {
      CellFrames::Affine& frame = affine[first + lane];
      CellFrames::Warp terms;
      const auto inLane = [lane](const std::array<float, width>& values) { return values[lane]; };
      for (int axis = 0; axis < 3; ++axis)
      {
        frame.middle[axis] = points[cellIn(lane).nodes[0]][axis] + columns[axis][lane];
      }
      std::transform(columns.begin() + 3, columns.begin() + 12, frame.inverse.begin(), inLane);
      std::transform(columns.begin() + 12, columns.end(), terms.begin(), inLane);
      frame.shapeAndWarp = shapes[lane];
      constexpr float rounding = 2 * std::numeric_limits<float>::epsilon();
      if (std::any_of(
            terms.begin(), terms.end(), [](float term) { return std::abs(term) > rounding; }))
      {
        warps.push_back(terms);
        frame.shapeAndWarp += static_cast<std::uint32_t>(warps.size() << CellFrames::shapeBits);
      }
    }
  }
  return true;
}

#endif

} // namespace ridgelcs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ridgelcs
{

HWY_EXPORT(tabulateCells);

CellFrames tabulateFrames(const CellTopology& topology, Span<const Vec3> points)
{
  const Span<const Cell> cells = topology.cells;
  const bool isFlat = topology.dimension == 2;
  CellFrames frames;
  if (std::vector<CellFrames::Warp> none;
      cells.size() > CellFrames::mostCells ||
      !HWY_DYNAMIC_DISPATCH(tabulateCells)({}, isFlat, nullptr, nullptr, none))
  {
    return frames;
  }
  constexpr std::size_t grain = 1024;
  frames.affine = unwritten<CellFrames::Affine>(cells.size());
  frames.warps = unwritten<CellFrames::Warp>(cells.size() + 1);
  frames.warps[0] = {};
  std::atomic<std::uint32_t> warped{ 0 };
  parallelFor(cells.size(), grain,
    [&](std::size_t begin, std::size_t end)
    {
      std::vector<CellFrames::Warp> own;
      HWY_DYNAMIC_DISPATCH(tabulateCells)
      (cells.subspan(begin, end - begin), isFlat, points.data(), &frames.affine[begin], own);
      const std::uint32_t before = warped.fetch_add(static_cast<std::uint32_t>(own.size()));
      std::copy(own.begin(), own.end(), frames.warps.get() + before + 1);
      for (std::size_t cell = begin; cell < end; ++cell)
      {
        std::uint32_t& bits = frames.affine[cell].shapeAndWarp;
        bits += bits >> CellFrames::shapeBits == 0 ? 0 : before << CellFrames::shapeBits;
      }
    });
  if (topology.shapes == std::vector{ Shape::Tetrahedron })
  {
    frames.tetrahedra = unwritten<CellFrames::Tetrahedron>(cells.size());
    forEachIndex(cells.size(), grain,
      [&](std::size_t cell)
      {
        auto& [nodes, neighbours] = frames.tetrahedra[cell];
        std::copy_n(cells[cell].begin(), nodes.size(), nodes.begin());
        std::copy_n(topology.neighbours[cell].begin(), neighbours.size(), neighbours.begin());
      });
  }
  return frames;
}

} // namespace ridgelcs
#endif
