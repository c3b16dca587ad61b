#include "Mesh/CellWalk.h"

#include <algorithm>
#include <numeric>
#include <utility>

// Highway compiles the part between its namespace macros once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Mesh/CellWalk.cxx"
#include <hwy/foreach_target.h>

#include "Mesh/Interpolation-inl.h"
#include "Mesh/Placers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ridgelcs::HWY_NAMESPACE
{

#if HWY_TARGET == HWY_SCALAR

bool walkAndSample(
  const WalkedMesh& /*mesh*/, const SampleBatch& /*batch*/, PointList& /*stranded*/)
{
  return false;
}

#else

namespace
{

/// Many processors, to be safe, hold a load back until the addresses of all earlier stores are
/// known. So the points are tested in one pass, and the lists are made in another.
class Walk
{
public:
  Walk(const WalkedMesh& mesh, const SampleBatch& batch, Places& places, PointList& stranded)
    : mesh_(mesh)
    , points_(batch.points.data())
    , hints_(batch.cells)
    , cellCount_(static_cast<std::uint32_t>(mesh.topology.cells.size()))
    , isMixed_(isMixed(mesh.topology))
    , places_(places)
    , stranded_(stranded)
  {
    const int count = static_cast<int>(batch.points.size());
    int unfit = 0;
    for (int i = 0; i < count; ++i)
    {
      unfit |= batch.outside[i] | static_cast<int>(!hasHint(i));
    }
    std::iota(items_.begin(), items_.begin() + SampleBatch::largest, 0);
    std::copy_n(batch.cells, count, cells_.begin());
    size_ = count;
    isInOrder_ = unfit == 0;
    if (!isInOrder_)
    {
      guessAndSift(batch.outside);
    }
  }

  /// Until each point is found or stranded.
  template <typename Placer>
  HWY_FLATTEN HWY_NOINLINE void run(const Placer placer)
  {
    for (int round = 0; round < longestWalk && size_ > 0; ++round)
    {
      hn::StoreU(hn::Set(i32, items_[size_ - 1]), i32, &items_[size_]);
      hn::StoreU(hn::Set(i32, cells_[size_ - 1]), i32, &cells_[size_]);
      placer.test(items_.data(), cells_.data(), size_,
        [this](const Placed& placed, const Margin& margin, int at) RIDGELCS_INLINE
        { note(placed, margin, at); });
      dropFound();
      moveOn(placer, round == 0);
    }
    std::for_each(items_.begin(), items_.begin() + size_, [&](int item) { stranded_.add(item); });
  }

  /// The tree's guess depends on how much of the mesh a rank holds. So it may not choose the side
  /// of a face on which a point lies, nor leave a hint that would.
  void forgetGuesses(std::int32_t* cells)
  {
    if (guessed_.size == 0)
    {
      return;
    }
    std::array<bool, SampleBatch::largest> isStranded{};
    std::for_each_n(
      stranded_.items.begin(), stranded_.size, [&](int item) { isStranded[item] = true; });
    for (int at = 0; at < guessed_.size; ++at)
    {
      const int item = guessed_.items[at];
      if (!isStranded[item] && isNearFace(places_[item]))
      {
        isStranded[item] = true;
        stranded_.add(item);
      }
      cells[item] = isStranded[item] ? -1 : cells[item];
    }
  }

private:
  /// A verdict is a face to pass, or one of these.
  static constexpr int lastFace = 5;
  static constexpr int inside = 6;
  static constexpr int lost = 7;
  static constexpr int farOff = 8;
  static constexpr float tolerance = 4e-6F; ///< It closes the cracks that rounding opens.
  using List = std::array<std::int32_t, SampleBatch::largest + width>;

  HWY_INLINE bool hasHint(int item) const
  {
    return static_cast<std::uint32_t>(hints_[item]) < cellCount_;
  }

  bool isNearFace(const Place& place) const
  {
    const bool isSimplex = mesh_.topology.isOfSimplices();
    const auto across =
      Eigen::Map<const Eigen::VectorXf>(place.across.data(), mesh_.topology.dimension);
    return std::min(across.minCoeff(), 1 - (isSimplex ? across.sum() : across.maxCoeff())) <
           10 * tolerance;
  }

  Vec3 pointOf(int item) const
  {
    const Vec4& point = points_[item];
    return { point.x(), point.y(), mesh_.topology.dimension == 3 ? point.z() : 0 };
  }

  HWY_NOINLINE std::int32_t guess(int item)
  {
    guessed_.add(item);
    return mesh_.tree.guess(pointOf(item));
  }

  /// Finds a first cell for the points that have no hint, and drops those that are outside.
  HWY_NOINLINE void guessAndSift(const std::uint8_t* outside)
  {
    const int count = std::exchange(size_, 0);
    std::array<Vec3, SampleBatch::largest> unplaced;
    for (int item = 0; item < count; ++item)
    {
      if (!outside[item] && !hasHint(item))
      {
        unplaced[guessed_.size] = pointOf(item);
        guessed_.add(item);
      }
    }
    std::array<std::int32_t, SampleBatch::largest> guesses;
    mesh_.tree.guess({ unplaced.data(), static_cast<std::size_t>(guessed_.size) }, guesses.data());

    std::fill_n(places_.begin(), (count + 3) / 4 * 4, Place());
    const std::int32_t* nextGuess = guesses.data();
    for (int item = 0; item < count; ++item)
    {
      const std::int32_t cell = hasHint(item) ? hints_[item] : outside[item] ? -1 : *nextGuess++;
      places_[item].cell = std::max(cell, 0);
      if (!outside[item] && cell >= 0)
      {
        items_[size_] = item;
        cells_[size_++] = cell;
      }
      else if (!outside[item])
      {
        stranded_.add(item);
      }
    }
  }

  HWY_INLINE void note(const Placed& placed, const Margin& margin, int at)
  {
    constexpr float tooFarToWalk = 12; // As after passing a periodic seam.
    const auto [least, face] = margin;
    const Triple off = abs(placed.at);
    const Floats distance = off.x + off.y + off.z;
    const Mask isWithin = least > all(-tolerance);
    const auto where = [](Mask mask, Ints yes, Ints no) RIDGELCS_INLINE
    { return hn::IfThenElse(hn::RebindMask(i32, mask), yes, no); };
    const Ints ifWithin = where(placed.isUnsolved, hn::Set(i32, lost), hn::Set(i32, inside));
    // What is not a number is neither near nor far.
    const Ints unlessNear =
      where(distance >= all(tooFarToWalk), hn::Set(i32, farOff), hn::Set(i32, lost));
    hn::Store(where(distance < all(tooFarToWalk), where(isWithin, ifWithin, face), unlessNear), i32,
      &verdicts_[at]);

    const Triple across = isMixed_ ? acrossHexahedron(placed.shapes, placed.at)
                                   : placed.at + Triple{ all(0.5F), all(0.5F), all(0.5F) };
    const Floats cells = hn::BitCast(f32, hn::Load(i32, &cells_[at]));
    if (isInOrder_)
    {
      hn::StoreInterleaved4(across.x, across.y, across.z, cells, f32, places_[at].across.data());
      return;
    }
    const auto [rows, lastRows] = transpose(across.x, across.y, across.z, cells);
    float* const to = tested_[at].across.data();
    hn::Store(rows.x, f32, to);
    hn::Store(rows.y, f32, to + width);
    hn::Store(rows.z, f32, to + 2 * std::ptrdiff_t(width));
    hn::Store(lastRows, f32, to + 3 * std::ptrdiff_t(width));
  }

  /// Notes every point's place, and keeps in the lists only those that are not in their cells.
  HWY_INLINE void dropFound()
  {
    const int size = size_;
    Place* const places = places_.data();
    for (int at = std::exchange(isInOrder_, false) ? size : 0; at < size; at += width)
    {
      HWY_UNROLL(16)
      for (int lane = 0; lane < width; ++lane)
      {
        places[items_[at + lane]] = tested_[at + lane % 4 * (width / 4) + lane / 4];
      }
    }
    int count = 0;
    for (int at = 0; at < size; at += width)
    {
      const auto isUnfound = hn::AndNot(
        hn::Load(i32, &verdicts_[at]) == hn::Set(i32, inside), hn::FirstN(i32, size - at));
      for (List* list : { &items_, &cells_, &verdicts_ })
      {
        hn::StoreU(compress(hn::Load(i32, &(*list)[at]), isUnfound), i32, &(*list)[count]);
      }
      count += static_cast<int>(hn::CountTrue(i32, isUnfound));
    }
    size_ = count;
  }

  /// A gather would wait for memory here, where plain loads overlap.
  template <typename Placer>
  HWY_INLINE void moveOn(const Placer& placer, bool mayGuess)
  {
    const int size = size_;
    std::int32_t signs = 0;
    for (int at = 0; at < size; ++at)
    {
      const int verdict = verdicts_[at];
      const std::int32_t next =
        placer.beyond(cells_[at], verdict) | -static_cast<int>(verdict > lastFace);
      placer.prefetch(std::max(next, 0));
      cells_[at] = next;
      signs |= next;
    }
    if (signs >= 0)
    {
      return;
    }
    size_ = 0;
    for (int at = 0; at < size; ++at)
    {
      const int item = items_[at];
      const bool guesses = mayGuess && verdicts_[at] == farOff && hasHint(item);
      const std::int32_t next = guesses ? guess(item) : cells_[at];
      if (next < 0)
      {
        stranded_.add(item);
        continue;
      }
      items_[size_] = item;
      cells_[size_++] = next;
    }
  }

  /// Of the points that still walk.
  /// @{
  alignas(64) List items_;
  alignas(64) List cells_;
  alignas(64) List verdicts_;
  alignas(64) Places tested_; ///< In the order in which a transpose leaves each vector's.
  /// @}
  int size_;
  const WalkedMesh& mesh_;
  const Vec4* points_;
  const std::int32_t* hints_;
  std::uint32_t cellCount_;
  bool isMixed_;
  bool isInOrder_; ///< The lists still hold every point of the batch.
  Places& places_;
  PointList& stranded_;
  PointList guessed_;
};

void keepHints(const Places& places, const SampleBatch& batch)
{
  std::size_t at = 0;
  for (; at + width <= batch.points.size(); at += width)
  {
    const auto rowOf = [&](int lane) RIDGELCS_INLINE
    { return hn::Load(row, places[at + lane].across.data()); };
    hn::StoreU(hn::BitCast(i32, columnsOf(rowOf).last), i32, batch.cells + at);
  }
  std::transform(places.begin() + at, places.begin() + batch.points.size(), batch.cells + at,
    [](const Place& place) { return place.cell; });
}

} // namespace

bool walkAndSample(const WalkedMesh& mesh, const SampleBatch& batch, PointList& stranded)
{
  const auto& [topology, points, tree, frames] = mesh;
  if (topology.cells.size() > std::numeric_limits<std::int32_t>::max() / 6)
  {
    return false;
  }
  alignas(64) Places places;
  Walk walk(mesh, batch, places, stranded);
  if (frames && frames->tetrahedra)
  {
    walk.run(InTetrahedra{ frames->affine.get(), frames->tetrahedra.get(), batch.points.data() });
  }
  else if (frames)
  {
    walk.run(ByFrames{ frames->affine.get(), frames->warps.get(), topology.cells.data(),
      topology.neighbours.data(), batch.points.data() });
  }
  else
  {
    walk.run(ByCorners{ topology.cells.data(), points.before->data(), points.after->data(),
      topology.dimension == 2, topology.hasRows, topology.neighbours.data(), batch.points.data() });
  }
  for (const SampledField& field : batch.fields)
  {
    field.before == field.after ? interpolate<true>(mesh, places, batch.points, field)
                                : interpolate<false>(mesh, places, batch.points, field);
  }
  keepHints(places, batch);
  walk.forgetGuesses(batch.cells);
  return true;
}

#endif

} // namespace ridgelcs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ridgelcs
{

HWY_EXPORT(walkAndSample);

bool sampleByWalking(const WalkedMesh& mesh, const SampleBatch& batch, PointList& stranded)
{
  return HWY_DYNAMIC_DISPATCH(walkAndSample)(mesh, batch, stranded);
}

} // namespace ridgelcs
#endif
