#include "Base/Error.h"
#include "Base/Members.h"
#include "Prepare/Prepare.h"
#include "Prepare/Tiling.h"
#include "Support/Fixtures.h"
#include "Support/ThreadRanks.h"

#include <gtest/gtest.h>

#include <atomic>
#include <map>

/// A snapshot that the ranks prepare in parts is the one that a single rank prepares.
namespace ridgelcs::fixtures
{
namespace
{

using Blocks = std::vector<Block>;

/// As a reader cuts a grid: along x, where the slabs are not.
Blocks inPieces(const Block& grid, int count)
{
  Blocks pieces;
  for (int index = 0; index < count; ++index)
  {
    const int cells = grid.cellSize().x();
    Block& piece = pieces.emplace_back(outlineOf(grid));
    const Index3 first(cells * index / count, 0, 0);
    piece.size.x() = cells * (index + 1) / count - first.x() + 1;
    piece.points = takeLayers(grid.points, grid.size, layersOf(first, piece.size));
    const Layers cellLayers = layersOf(first, piece.cellSize());
    piece.cellStates = takeLayers(grid.cellStates, grid.cellSize(), cellLayers);
    piece.values = grid.valuesOnCells
                     ? takeLayers(grid.values, grid.cellSize(), cellLayers)
                     : takeLayers(grid.values, grid.size, layersOf(first, piece.size));
    if (grid.layout == Layout::Lattice)
    {
      const auto start = grid.lattice.axes[0].begin() + first.x();
      piece.lattice.axes[0].assign(start, start + piece.size.x());
    }
    piece.first = grid.layout == Layout::Lattice ? Index3::Zero() : first;
  }
  return pieces;
}

Blocks asCells(Blocks blocks)
{
  std::for_each(blocks.begin(), blocks.end(), makeUnstructured);
  return blocks;
}

Block onCells(Block block, const Flow& flow)
{
  block.valuesOnCells = true;
  block.values.clear();
  for (std::size_t cell = 0; cell < block.cellCount(); ++cell)
  {
    block.values.emplace_back(flow(0, block.centre(block.cell(cell))).cast<float>());
  }
  return block;
}

/// Single dropouts, clusters of them, and one solid.
Vec3 holed(double time, const Vec3& p)
{
  const bool isLost = std::sin(31 * p.x() + 17 * p.y() * p.y() + 23 * p.z()) > 0.92 ||
                      (p - Vec3(3, 3, p.z())).norm() < 1.2;
  return isLost ? Vec3(Vec3::Constant(std::nan(""))) : abc(time, p);
}

Vec3 bent(const Vec3& p)
{
  return p + 0.1 * Vec3(std::sin(p.y()), std::sin(p.x()), 0);
}

Reading readingOf(const Blocks& blocks, int rank, int ranks)
{
  Reading reading;
  for (std::size_t index = 0; index < blocks.size(); ++index)
  {
    if (static_cast<int>((index * ranks + ranks - 1) / blocks.size()) == rank)
    {
      reading.blocks.push_back(blocks[index]);
      reading.arrayName = "velocity";
    }
  }
  return reading;
}

void expectSameSummary(const Summary& shared, const Summary& whole)
{
  EXPECT_TRUE(areEqual(shared.statistics, whole.statistics));
  EXPECT_EQ(shared.stepLimits.automatic, whole.stepLimits.automatic);
  EXPECT_EQ(shared.stepLimits.nearSolids, whole.stepLimits.nearSolids);
  EXPECT_EQ(shared.stepLimits.longest, whole.stepLimits.longest);
  const CoordinateSystem& mine = shared.coordinates;
  const CoordinateSystem& theirs = whole.coordinates;
  EXPECT_TRUE(mine.kind == theirs.kind && mine.flat == theirs.flat && mine.turn == theirs.turn &&
              mine.bounds.min() == theirs.bounds.min() &&
              mine.bounds.max() == theirs.bounds.max() && mine.slack == theirs.slack &&
              mine.period == theirs.period && mine.periodStart == theirs.periodStart &&
              mine.polarRims == theirs.polarRims);
  EXPECT_EQ(shared.layout, whole.layout);
  EXPECT_EQ(shared.nodeCount, whole.nodeCount);
  EXPECT_EQ(shared.arrayName, whole.arrayName);
  ASSERT_EQ(shared.warnings.size(), whole.warnings.size());
  for (std::size_t i = 0; i < whole.warnings.size(); ++i)
  {
    // The place that one names may be any of many.
    EXPECT_EQ(shared.warnings[i].substr(0, 40), whole.warnings[i].substr(0, 40));
  }
}

/// Whether a cell has the same corners and values as one of the whole.
bool isSameCell(const Prepared& shared, std::size_t own, const Prepared& whole, std::size_t other)
{
  const Cell mine = shared.part.cell(own);
  const Cell theirs = whole.part.cell(other);
  return std::equal(mine.begin(), mine.end(), theirs.begin(), theirs.end(),
    [&](std::int32_t a, std::int32_t b)
    {
      const Value& value = shared.part.values[a];
      const Value& spin = whole.vorticity[b];
      return shared.part.point(a) == whole.part.point(b) && value == whole.part.values[b] &&
             isSolid(value) == isSolid(whole.part.values[b]) &&
             (shared.vorticity[a] - spin).norm() <= 1e-6 * spin.norm() + 1e-12;
    });
}

/// Returns the summary of the whole, so that a test can see that it met what it meant to.
Summary expectSameInParts(const Blocks& blocks, VelocityOptions options = {})
{
  options.withVorticity = true;
  const Prepared whole = prepareVelocity(readingOf(blocks, 0, 1), options);
  std::multimap<std::array<double, 3>, std::size_t> cellsAt;
  const auto keyOf = [](const Block& block, std::size_t cell)
  {
    const Vec3 centre = block.centre(block.cell(cell));
    return std::array{ centre.x(), centre.y(), centre.z() };
  };
  for (std::size_t cell = 0; cell < whole.part.cellCount(); ++cell)
  {
    cellsAt.emplace(keyOf(whole.part, cell), cell);
  }
  for (const int ranks : { 2, 5, 16 })
  {
    std::atomic<std::size_t> owned{ 0 };
    std::atomic<std::size_t> wrong{ 0 };
    ThreadRank::run(ranks,
      [&](Channel& channel)
      {
        SCOPED_TRACE(text(ranks, " ranks"));
        const ThreadCount one(1);
        Communicator communicator;
        communicator.run(channel,
          [&]
          {
            FoldCheck folds;
            const Prepared shared = prepareVelocity(
              readingOf(blocks, channel.rank(), ranks), options, folds, communicator);
            expectSameSummary(shared.summary, whole.summary);
            for (std::size_t cell = 0; cell < shared.part.cellCount(); ++cell)
            {
              const auto [begin, end] = cellsAt.equal_range(keyOf(shared.part, cell));
              wrong += std::none_of(begin, end,
                [&](const auto& other) { return isSameCell(shared, cell, whole, other.second); });
              owned += shared.part.ownsCell(cell) ? 1 : 0;
            }
            if (ranks == 16)
            {
              EXPECT_LT(shared.part.cellCount(), whole.part.cellCount() / 2);
            }
          });
      });
    EXPECT_EQ(wrong, 0U) << ranks << " ranks";
    EXPECT_EQ(owned, whole.part.cellCount()) << ranks << " ranks";
  }
  return whole.summary;
}

/// As a lattice, a curvilinear grid and cells; with values on points and on cells.
void expectSameInEveryForm(const Block& lattice, const Flow& flow, const VelocityOptions& options)
{
  const Block grid = warped(lattice, [](const Vec3& p) { return p; });
  for (const Block& mesh : { lattice, grid })
  {
    for (const Block& data : { carrying(mesh, flow), onCells(mesh, flow) })
    {
      SCOPED_TRACE(
        text("layout ", static_cast<int>(mesh.layout), ", on cells ", data.valuesOnCells));
      EXPECT_EQ(expectSameInParts(inPieces(data, 3), options).layout, mesh.layout);
      if (mesh.layout == Layout::Curvilinear && options.period == std::array<double, 3>{})
      {
        SCOPED_TRACE("as cells");
        expectSameInParts(asCells(inPieces(data, 3)), options);
      }
    }
  }
}

bool warns(const Summary& summary, const std::string& words)
{
  return std::any_of(summary.warnings.begin(), summary.warnings.end(),
    [&](const std::string& warning) { return warning.find(words) != std::string::npos; });
}

TEST(Parts, FillTheSameGapsAndLeaveTheSameSolids)
{
  VelocityOptions options;
  options.fillGaps = 6;
  expectSameInEveryForm(image(cube(0, 6), { 10, 9, 14 }), holed, options);
  expectSameInEveryForm(image({ Vec3::Zero(), Vec3(6, 6, 0) }, { 25, 31, 1 }), holed, options);
}

TEST(Parts, CloseTheSameSeams)
{
  VelocityOptions options;
  options.periodic = { 1, 1, 1 };
  expectSameInEveryForm(image(cube(0, 2 * pi), { 7, 14, 9 }), abc, options);
  // The last plane is left out, or there are planes to spare.
  options.period = { 2 * pi, 2 * pi, 2 * pi };
  expectSameInEveryForm(image(cube(0, 2 * pi * 13 / 14), { 14, 14, 14 }), abc, options);
  expectSameInParts({ carrying(image(cube(0, 3 * pi), { 7, 7, 22 }), abc) }, options);
}

TEST(Parts, ComeOfAReaderThatCannotSplit)
{
  const Block grid = warped(image(cube(0, 6), { 9, 14, 8 }), bent);
  expectSameInParts({ carrying(grid, abc) });
  expectSameInParts({ carrying(split(grid, Shape::Tetrahedron), abc) });
  expectSameInParts({ onCells(split(grid, Shape::Pyramid), abc) });
}

TEST(Parts, LieInTheSamePlane)
{
  const auto swirl = [](double, const Vec3& p) { return abc(0, 2 * p); };
  const Block flat = image({ Vec3::Zero(), Vec3(3, 4, 0) }, { 12, 20, 1 });
  const Block tilted =
    warped(flat, [](const Vec3& p) -> Vec3 { return Eigen::AngleAxisd(1, Vec3(0.6, 0, 0.8)) * p; });
  EXPECT_TRUE(expectSameInParts(inPieces(carrying(tilted, swirl), 3)).coordinates.tilted);
  EXPECT_TRUE(expectSameInParts(asCells(inPieces(carrying(tilted, swirl), 3))).coordinates.tilted);
  expectSameInParts({ carrying(image({ Vec3::Zero(), Vec3(0, 3, 4) }, { 1, 12, 20 }), swirl) });
  expectSameInParts({ carrying(image({ Vec3::Zero(), Vec3(3, 0, 4) }, { 12, 1, 20 }), swirl) });
}

TEST(Parts, MeetAcrossTheCutOfAnOGrid)
{
  const Block ring = warped(image({ Vec3(1, 0, 0), Vec3(2, 2 * pi, 0) }, { 7, 33, 1 }),
    [](const Vec3& p) -> Vec3 { return p.x() * Vec3(std::cos(p.y()), std::sin(p.y()), 0); });
  expectSameInParts(inPieces(onCells(ring, abc), 2));
}

TEST(Parts, CollapseTheSameWedge)
{
  const Block wedge = warped(image({ Vec3(0, 0, -0.04), Vec3(4, 2, 0.04) }, { 13, 21, 2 }),
    [](const Vec3& p) { return Vec3(p.x(), p.y() * std::cos(p.z()), p.y() * std::sin(p.z())); });
  VelocityOptions options;
  for (const Blocks& blocks :
    { inPieces(carrying(wedge, abc), 3), asCells(inPieces(onCells(wedge, abc), 3)) })
  {
    options.geometry = GeometryKind::Cartesian;
    EXPECT_TRUE(warns(expectSameInParts(blocks, options), "thin wedge"));
    options.geometry = GeometryKind::Axisymmetric;
    EXPECT_TRUE(expectSameInParts(blocks, options).coordinates.flat);
  }
}

TEST(Parts, CoverTheSameGlobe)
{
  const auto current = [](double, const Vec3& p) { return abc(0, 3 * onUnitSphere(p)); };
  VelocityOptions options;
  options.geometry = GeometryKind::Geographic;
  expectSameInEveryForm(
    image({ Vec3(0, -90, 0), Vec3(350, 90, 0) }, { 36, 19, 1 }), current, options);
  expectSameInEveryForm(
    image({ Vec3(0, -80, -50), Vec3(360, 80, 0) }, { 19, 17, 3 }), current, options);

  const Block arctic =
    warped(image({ Vec3(-20, -20, 0), Vec3(20, 20, 0) }, { 20, 22, 1 }), [](const Vec3& p)
      { return Vec3(std::atan2(p.y(), p.x()) / radiansPerDegree, 90 - p.norm(), 0); });
  options.velocityAxes = VelocityAxes::Grid;
  EXPECT_EQ(expectSameInParts(inPieces(carrying(arctic, current), 3), options).coordinates.kind,
    CoordinateSystem::Kind::Stereographic);
}

TEST(Parts, KeepTheSameBaffles)
{
  const auto side = [](double low, double speed)
  {
    return carrying(image({ Vec3(low, 0, 0), Vec3(low + 1, 4, 2) }, { 4, 14, 7 }),
      [=](double, const Vec3& p) { return Vec3(0.01 * p.z(), p.y() < 2.1 ? speed : 1, 0); });
  };
  VelocityOptions options;
  EXPECT_TRUE(warns(expectSameInParts({ side(0, 1), side(1, -1) }, options), "Keep Baffles"));
  options.keepBaffles = true;
  EXPECT_GT(expectSameInParts({ side(0, 1), side(1, -1) }, options).nodeCount, 7U * 14 * 7);
}

TEST(Parts, JoinTheSameLevelsAndOversetBlocks)
{
  Block coarse = carrying(image(cube(0, 8), { 9, 9, 9 }), abc);
  Block fine =
    carrying(image(cube(2, 5), { 7, 7, 7 }), [](double, const Vec3& p) { return abc(1, p); });
  fine.level = 1;
  EXPECT_EQ(expectSameInParts({ coarse, fine }).layout, Layout::Unstructured);

  fine.level = 0;
  fine.lattice.origin = Vec3::Constant(0.1);
  coarse.cellStates.resize(coarse.cellCount());
  coarse.cellStates[flatIndex({ 3, 3, 3 }, coarse.cellSize())] = CellState::Blanked;
  EXPECT_TRUE(expectSameInParts({ coarse, fine }).stepLimits.nearSolids.empty());
  coarse.cellStates[flatIndex({ 6, 3, 4 }, coarse.cellSize())] = CellState::Blanked;
  EXPECT_FALSE(expectSameInParts({ coarse, fine }).stepLimits.nearSolids.empty());
}

TEST(Parts, GiveTheSameWarnings)
{
  const Block flat = image({ Vec3::Zero(), Vec3(6, 6, 0) }, { 25, 31, 1 });
  const auto mirrored = [](double, const Vec3& p)
  { return Vec3(std::sin(p.x()) * std::cos(p.y()), std::cos(p.x()) * std::sin(p.y()), 0); };
  EXPECT_TRUE(warns(expectSameInParts(inPieces(carrying(flat, mirrored), 3)), "Flipping"));

  const auto filled = [](double, const Vec3& p)
  { return p.norm() < 1 ? Vec3(-999, -999, 0) : abc(0, p); };
  EXPECT_TRUE(warns(expectSameInParts(inPieces(carrying(flat, filled), 3)), "fill value"));

  const Block folded = carrying(
    warped(flat, [](const Vec3& p) { return Vec3(p.x(), p.y() < 4.1 ? p.y() : 7.9 - p.y(), 0); }),
    abc);
  EXPECT_TRUE(warns(expectSameInParts({ folded }), "folds over"));
  EXPECT_TRUE(warns(expectSameInParts(asCells({ folded })), "folds over"));
}

} // namespace
} // namespace ridgelcs::fixtures
