#pragma once

#include "Surface/SurfaceMesh.h"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace ridgelcs
{

/// Union-find in which every member also has a sign, relative to the others of its set.
class SignedSets
{
public:
  struct Root
  {
    std::int32_t member; ///< The least of the set.
    bool isOpposite;
  };

  explicit SignedSets(std::size_t size);

  Root find(std::int32_t member)
  {
    std::uint32_t sign = 0;
    auto at = static_cast<std::uint32_t>(member);
    while (links_[at] >> 1 != at)
    {
      links_[at] = links_[links_[at] >> 1] ^ (links_[at] & 1);
      sign ^= links_[at] & 1;
      at = links_[at] >> 1;
    }
    return { static_cast<std::int32_t>(at), sign != 0 };
  }

  /// Returns false, and changes nothing, if the two are already in one set.
  bool join(std::int32_t a, std::int32_t b, bool areOpposite)
  {
    if (links_[a] >> 1 == links_[b] >> 1)
    {
      return false;
    }
    const Root first = find(a);
    const Root second = find(b);
    if (first.member == second.member)
    {
      return false;
    }
    const bool flips = (first.isOpposite != second.isOpposite) != areOpposite;
    const auto [least, other] = std::minmax(first.member, second.member);
    links_[other] = static_cast<std::uint32_t>(least) << 1 | (flips ? 1 : 0);
    return true;
  }

private:
  std::vector<std::uint32_t> links_; ///< Twice the parent, plus 1 if its sign is the opposite.
};

/// The connected pieces of a mesh across all ranks, with a sign for each vertex. Where joins
/// contradict each other the earlier holds, just as on a single rank.
///
/// A rank makes at once every join to a piece that no other rank can touch. The few between two
/// pieces at its border wait, and all ranks then make all of those in order.
class Components
{
public:
  explicit Components(const SurfaceMesh& mesh);

  /// Joins a cell's first corner to another. Call it in order of `turn`, then cell, then corner.
  void join(std::size_t cell, int corner, bool areOpposite = false, int turn = 0)
  {
    const Simplex& corners = mesh_.cells[cell];
    if (!mesh_.hasGhosts())
    {
      pieces_.join(vertexOf(corners[0]), vertexOf(corners[corner]), areOpposite);
    }
    else if (mesh_.owns(corners))
    {
      joinOrPutOff(cell, corner, areOpposite, turn);
    }
  }

  /// Call it after the last join. It is collective.
  void settle();

  /// For each vertex, 1 if its sign is the opposite of its component's first. It is collective.
  std::vector<std::uint8_t> signs();
  /// The first vertex of the part of a vertex's component that this rank joined by itself.
  std::int32_t pieceOf(std::int32_t vertex) { return pieces_.find(vertex).member; }
  /// The first vertex of that piece's whole component.
  GlobalId idOf(std::int32_t piece) const;

private:
  struct Join
  {
    std::uint64_t order;
    std::array<GlobalId, 2> ends;
    bool areOpposite;
  };
  struct BorderRoot
  {
    GlobalId first;
    bool isOpposite;
  };

  void joinOrPutOff(std::size_t cell, int corner, bool areOpposite, int turn);
  bool isAtBorder(std::int32_t piece) const { return !anchors_.empty() && anchors_[piece] >= 0; }

  const SurfaceMesh& mesh_;
  SignedSets pieces_;
  SignedSets withPutOff_;
  /// For each piece, its one vertex that another rank may join too, or -1. Once settled, the place
  /// of its BorderRoot.
  std::vector<std::int32_t> anchors_;
  std::vector<Join> putOff_;
  std::vector<BorderRoot> borderRoots_;
};

} // namespace ridgelcs
