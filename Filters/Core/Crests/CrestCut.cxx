#include "Crests/CrestCut.h"

#include "Extraction/GridMesh.h"
#include "Extraction/RidgeAttributes.h"
#include "Surface/Clipping.h"
#include "Surface/Fairing.h"
#include "Surface/Fans.h"
#include "Surface/Pinholes.h"
#include "Surface/Regions.h"
#include "Surface/Rims.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

class CrestCutter
{
public:
  CrestCutter(SurfaceMesh& mesh, CrestField& field, const CrestLevels& levels, Monitor& monitor)
    : mesh_(mesh)
    , field_(field)
    , monitor_(monitor)
    , betweenLevels_(levels.high - levels.low)
    , heights_(mesh.size())
  {
    const double duration = field.tracer().flowMap().duration();
    const std::vector<float>& values = mesh.attributes[attribute::value];
    std::transform(values.begin(), values.end(), heights_.begin(),
      [&](float value) { return value * duration - levels.low; });
  }

  void run()
  {
    std::vector<std::uint8_t> inWallLayer;
    if (betweenLevels_ > 0)
    {
      inWallLayer = alongWallsWithin(field_.widthOfWallLayer());
      addAnchors(inWallLayer);
    }
    const std::vector<std::uint8_t> besideGap = takeGapMarks();
    if (mesh_.corners == 2)
    {
      clip(mesh_, heights_);
      return;
    }

    std::vector<double> depths = depthsWithinRims(mesh_, field_.grid(), heights_, monitor_);
    // Else the rags of a wall's shear would hang on any sheet that meets them.
    lowerAround(
      inWallLayer, [&](double height, double share) { return height - share * betweenLevels_; });
    // A sheet that all but touches a wall would hide the others.
    constexpr double touching = 0.75; // In cells.
    lowerAround(alongWallsWithin(touching), [](double height, double share)
      { return share > 0.1 ? std::min(height, 4 - 8 * share) : height; });
    warnIfTorn(depths);
    std::transform(heights_.begin(), heights_.end(), depths.begin(), depths.begin(),
      [](double height, double depth) { return std::min(height, depth); });

    // A hole around a solid is as true as one at the level.
    lowerAround(besideGap, [](double height, double share) { return share > 0.03 ? 0 : height; });
    mesh_.attributes.add(headroom, std::vector<float>(heights_.begin(), heights_.end()));
    clip(mesh_, depths);
    closeHoles();
  }

private:
  /// Above all that cuts a sheet, but for its rims.
  static constexpr AttributeKey<float> headroom{ "Headroom", Rule::Scalar };

  /// Rags are all rim, so the cut leaves no sign of them.
  void warnIfTorn(const std::vector<double>& depths)
  {
    double lostOverKept = 0;
    for (std::size_t vertex = 0; vertex < mesh_.size(); ++vertex)
    {
      const double height =
        mesh_.owns(vertex) ? std::max(0.0, heights_[vertex] - betweenLevels_) : 0;
      lostOverKept += depths[vertex] < 0 ? height : -height;
    }
    if (mesh_.communicator().sum(lostOverKept) > 0)
    {
      monitor_.warn("Most of the strongest crests are too narrow or tangled for this grid, and "
                    "were cut away as rags. Raise the Resolution, or narrow the Sampling Bounds.");
    }
  }

  /// Where a weak sheet brushes a strong one, their rims are tangled, and no pinhole. The cut takes
  /// the weak one off, and leaves a plain hole in the strong one.
  void closeHoles()
  {
    constexpr float leastHeadroom = 0.02F;
    constexpr std::size_t longest = 80; // A cut halves the edges of a rim.
    const std::vector<float>& heights = mesh_.attributes[headroom];
    std::vector<std::uint8_t> staysOpen(mesh_.size());
    forEachIndex(mesh_.size(), meshGrain,
      [&](std::size_t vertex)
      {
        staysOpen[vertex] =
          heights[vertex] < leastHeadroom || onFaces(mesh_.points[vertex], field_.grid()).any();
      });
    mesh_.attributes.remove(headroom.name);
    const std::size_t firstOfLids = mesh_.cells.size();
    fillPinholes(mesh_, longest, staysOpen, Origin::Lid);

    // A lid's middle, which comes first in its cells, is a guess from as far off as its rim.
    std::vector<float>& bounds = mesh_.attributes[attribute::errorBound];
    for (std::size_t cell = firstOfLids; cell < mesh_.cells.size(); ++cell)
    {
      const auto [middle, rim, next] = mesh_.cells[cell];
      const Vec3 spoke = mesh_.points[rim] - mesh_.points[middle];
      bounds[middle] =
        std::max(bounds[middle], toFiniteFloat(spoke.cwiseProduct(field_.grid().spacing).norm()));
    }
  }

  std::vector<std::uint8_t> takeGapMarks()
  {
    std::vector<std::uint8_t> marks = std::move(mesh_.attributes[attribute::hold]);
    mesh_.attributes.remove(attribute::hold.name);
    std::transform(marks.begin(), marks.end(), marks.begin(),
      [](std::uint8_t bits) { return (bits & hold::besideGap) != 0 ? 1 : 0; });
    return marks;
  }

  std::vector<std::uint8_t> alongWallsWithin(double cells)
  {
    return field_.lieAlongWalls(mesh_.points, mesh_.attributes[attribute::normal], cells, monitor_);
  }

  void addAnchors(std::vector<std::uint8_t> inWallLayer)
  {
    std::transform(heights_.begin(), heights_.end(), inWallLayer.begin(), inWallLayer.begin(),
      [&](double height, std::uint8_t isIn)
      { return height >= betweenLevels_ && isIn == 0 ? 1 : 0; });
    mesh_.attributes.add(attribute::anchor, std::move(inWallLayer));
  }

  /// Sets each height to `lowered(height, share)`, by the share of marked vertices around it.
  template <typename Lowered>
  void lowerAround(const std::vector<std::uint8_t>& marks, const Lowered& lowered)
  {
    if (mesh_.communicator().any(std::find(marks.begin(), marks.end(), 1) != marks.end()))
    {
      std::vector<double> shares(marks.begin(), marks.end());
      diffuse(mesh_, shares, monitor_);
      std::transform(heights_.begin(), heights_.end(), shares.begin(), heights_.begin(), lowered);
    }
  }

  SurfaceMesh& mesh_;
  CrestField& field_;
  Monitor& monitor_;
  double betweenLevels_;
  std::vector<double> heights_; ///< Of the vertices, above where they are to be cut.
};

} // namespace

void cutCrests(SurfaceMesh& mesh, CrestField& field, const CrestLevels& levels, Monitor& monitor)
{
  CrestCutter(mesh, field, levels, monitor).run();
}

} // namespace ridgelcs
