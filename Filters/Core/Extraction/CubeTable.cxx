#include "Extraction/CubeTable.h"

#include "SparseGrid/Neighbours.h"

#include <algorithm>
#include <set>

namespace ridgelcs
{
namespace
{

std::vector<int> cornersIn(unsigned marked)
{
  std::vector<int> corners;
  for (int corner = 0; corner < 8; ++corner)
  {
    if ((marked >> corner & 1) != 0)
    {
      corners.push_back(corner);
    }
  }
  return corners;
}

/// The marked corners in the plane through three of them, if all others lie on one side of it.
unsigned hullFace(unsigned marked, const std::vector<int>& three)
{
  const Node origin = cornerOffset(three[0]);
  const Node normal = (cornerOffset(three[1]) - origin).cross(cornerOffset(three[2]) - origin);
  unsigned inPlane = 0;
  int lowest = 0;
  int highest = 0;
  for (const int corner : cornersIn(marked))
  {
    const int height = normal.dot(cornerOffset(corner) - origin);
    inPlane |= height == 0 ? 1U << corner : 0;
    lowest = std::min(lowest, height);
    highest = std::max(highest, height);
  }
  return lowest == 0 || highest == 0 ? inPlane : 0;
}

std::set<unsigned> hullFaces(unsigned marked)
{
  std::set<unsigned> faces;
  for (unsigned subset = marked; subset != 0; subset = (subset - 1) & marked)
  {
    if (countBits(subset) == 3)
    {
      faces.insert(hullFace(marked, cornersIn(subset)));
    }
  }
  faces.erase(0);
  return faces;
}

unsigned mapped(unsigned marked, const CubeTable::Symmetry& symmetry)
{
  unsigned image = 0;
  for (const int corner : cornersIn(marked))
  {
    image |= 1U << symmetry[corner];
  }
  return image;
}

CubeTable::Polygon polygonOf(unsigned marked)
{
  CubeTable::Polygon polygon{ cornersIn(marked), CubeTable::noFace };
  if (polygon.corners.size() == 4)
  {
    // Four corners in a plane form a rectangle, whose least and greatest are opposite.
    std::swap(polygon.corners[2], polygon.corners[3]);
  }
  constexpr std::array<unsigned, 6> faces{ 0x55, 0xaa, 0x33, 0xcc, 0x0f, 0xf0 };
  for (int face = 0; face < 6; ++face)
  {
    if ((marked & ~faces[face]) == 0)
    {
      polygon.face = face;
    }
  }
  return polygon;
}

} // namespace

std::vector<CubeTable::Symmetry> CubeTable::symmetries()
{
  std::vector<Symmetry> all;
  std::array<int, 3> axes{ 0, 1, 2 };
  do
  {
    for (int mirror = 0; mirror < 8; ++mirror)
    {
      Symmetry& symmetry = all.emplace_back();
      for (int corner = 0; corner < 8; ++corner)
      {
        const Node at = cornerOffset(corner);
        symmetry[corner] = (at[axes[0]] | at[axes[1]] << 1 | at[axes[2]] << 2) ^ mirror;
      }
    }
  } while (std::next_permutation(axes.begin(), axes.end()));
  return all;
}

CubeTable::CubeTable()
{
  const std::vector<Symmetry> all = symmetries();
  for (unsigned marked = 0; marked < cases_.size(); ++marked)
  {
    if (countBits(marked) < 3 || !cases_[marked].empty())
    {
      continue;
    }
    canonicalCases_.push_back(marked);
    const std::set<unsigned> faces = hullFaces(marked);
    for (const Symmetry& symmetry : all)
    {
      std::vector<Polygon>& polygons = cases_[mapped(marked, symmetry)];
      polygons.clear();
      for (const unsigned face : faces)
      {
        polygons.push_back(polygonOf(mapped(face, symmetry)));
      }
    }
  }
}

} // namespace ridgelcs
