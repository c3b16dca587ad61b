#include "Mesh/CellWalk.h"

// Highway compiles the part between its namespace macros once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Mesh/CellWalk.cxx"
#include <hwy/foreach_target.h>

#include "Mesh/Shapes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ridgelcs::HWY_NAMESPACE
{
namespace
{

/// Numbers of points in the batch. Adding writes always and counts only sometimes, with no branch.
struct List
{
  /// Not bytes, after each of which the compiler would have to load all else again.
  std::array<std::uint16_t, SampleBatch::largest + doubleLanes> items;
  int size = 0;

  void addIf(bool condition, int item)
  {
    items[size] = static_cast<std::uint16_t>(item);
    size += condition;
  }
};

class Walk
{
public:
  Walk(const CellTopology& topology, const MovingPoints& points, const Blend& blend,
    const SampleBatch& batch)
    : topology_(topology)
    , cells_(topology.cells.data())
    , neighbours_(topology.neighbours.data())
    , before_(points.before->data())
    , after_(points.after->data())
    , blend_(blend)
    , batch_(batch)
  {
  }

  /// Walks until each point is found or stranded. A point that is `farOutside` a cell's linear
  /// approximation walks on without a closer look.
  HWY_FLATTEN HWY_NOINLINE void run(List walking, int rounds, double farOutside)
  {
    for (int round = 0; round < rounds && walking.size > 0; ++round)
    {
      List next;
      forEachShape(walking,
        [&](auto shape, List& list) HWY_ATTR { test<decltype(shape)>(list, next, farOutside); });
      walking = next;
    }
    for (int at = 0; at < walking.size; ++at)
    {
      stranded.addIf(true, walking.items[at]);
    }
  }

  HWY_FLATTEN void interpolateAll()
  {
    forEachShape(found_,
      [&](auto shape, List& list) HWY_ATTR
      {
        using S = decltype(shape);
        for (int at = 0; at < list.size; ++at)
        {
          const int i = list.items[at];
          const auto weights = S::weights(places_[i]);
          interpolate<S::corners>(
            blend_, cells_[batch_.cells[i]].begin(), weights.data(), batch_.velocities[i]);
        }
      });
  }

  List stranded;

private:
  template <typename Work>
  void forEachShape(List& list, const Work& work) const
  {
    // All are sorted first, since the work moves points on to cells of other shapes.
    const bool isMixed = topology_.shapes.size() > 1;
    std::array<List, shapeTables.size()> sorted;
    for (int at = 0; at < list.size && isMixed; ++at)
    {
      const Shape shape = cells_[batch_.cells[list.items[at]]].shape;
      sorted[static_cast<std::size_t>(shape)].addIf(true, list.items[at]);
    }
    for (const Shape shape : topology_.shapes)
    {
      List& some = isMixed ? sorted[static_cast<std::size_t>(shape)] : list;
      shapes::dispatch(shape, [&](auto type) HWY_ATTR { work(type, some); });
    }
  }

  template <typename S>
  shapes::Location<Doubles> placeSeveral(const std::uint16_t* items, double farOutside) const
  {
    constexpr bool isFlat = S::middle.z == 0;
    std::array<const std::int32_t*, doubleLanes> nodes;
    for (int lane = 0; lane < doubleLanes; ++lane)
    {
      nodes[lane] = cells_[batch_.cells[items[lane]]].begin();
    }
    const Triple<Doubles> point =
      loadPoints([&](int lane) -> const Vec3& { return batch_.points[items[lane]]; });
    std::array<Triple<Doubles>, S::corners> x;
#pragma GCC unroll 8
    for (std::size_t corner = 0; corner < S::corners; ++corner)
    {
      const auto gather = [&](const Vec3* from) HWY_ATTR
      {
        return loadPoints([&](int lane) -> const Vec3& { return from[nodes[lane][corner]]; }) -
               point;
      };
      x[corner] = gather(before_);
      if (after_ != before_)
      {
        x[corner] = x[corner].towards(gather(after_), blend_.timeFraction);
      }
      x[corner].z = isFlat ? Doubles(0) : x[corner].z;
    }
    return shapes::place<S>(x.data(), farOutside);
  }

  template <typename S>
  void test(List& list, List& next, double farOutside)
  {
    const int size = list.size;
    for (int spare = 0; spare < doubleLanes && size > 0; ++spare)
    {
      list.items[size + spare] = list.items[size - 1];
    }
    // Their three coordinates, and then their faces.
    alignas(32) std::array<std::array<double, SampleBatch::largest>, 4> found;
    for (int at = 0; at < size; at += doubleLanes)
    {
      const shapes::Location<Doubles> location = placeSeveral<S>(&list.items[at], farOutside);
      hn::Store(location.at.x.lanes, f64, &found[0][at]);
      hn::Store(location.at.y.lanes, f64, &found[1][at]);
      hn::Store(location.at.z.lanes, f64, &found[2][at]);
      hn::Store(location.face.lanes, f64, &found[3][at]);
    }
    for (int at = 0; at < size; ++at)
    {
      const int i = list.items[at];
      const auto face = static_cast<int>(found[3][at]);
      const std::int32_t cell = batch_.cells[i];
      const std::int32_t beyond = neighbours_[cell][std::max(face, 0)];
      const bool walksOn = (face | beyond) >= 0;
      places_[i] = { found[0][at], found[1][at], found[2][at] };
      batch_.cells[i] = cell + (beyond - cell) * walksOn;
      next.addIf(walksOn, i);
      found_.addIf(face == CellLocation::inside, i);
      stranded.addIf(!walksOn & (face != CellLocation::inside), i);
    }
  }

  const CellTopology& topology_;
  const Cell* cells_;
  const std::array<std::int32_t, 6>* neighbours_;
  const Vec3* before_;
  const Vec3* after_;
  Blend blend_;
  SampleBatch batch_;
  List found_;
  std::array<shapes::Place, SampleBatch::largest> places_;
};

} // namespace

void walkAndSample(const CellTopology& topology, const MovingPoints& points, const Blend& blend,
  const SampleBatch& batch, const CellSearch& search)
{
  Walk walk(topology, points, blend, batch);
  List walking;
  for (int i = 0; i < static_cast<int>(batch.points.size()); ++i)
  {
    const bool hasHint = static_cast<std::size_t>(batch.cells[i]) < topology.cells.size();
    walking.addIf(!batch.outside[i] && hasHint, i);
    walk.stranded.addIf(!batch.outside[i] && !hasHint, i);
    batch.velocities[i].setZero();
  }
  constexpr double hasty = 0.7; // A warped cell that this misjudges is found by the search.
  walk.run(walking, longestWalk, hasty);

  List searched;
  for (int at = 0; at < walk.stranded.size; ++at)
  {
    const int i = walk.stranded.items[at];
    const std::int32_t cell = search(batch.points[i]);
    searched.addIf(cell >= 0, i);
    batch.cells[i] = cell >= 0 ? cell : batch.cells[i];
    batch.outside[i] = cell < 0;
  }
  walk.stranded.size = 0;
  walk.run(searched, 1, shapes::thorough);
  for (int at = 0; at < walk.stranded.size; ++at)
  {
    batch.outside[walk.stranded.items[at]] = 1;
  }
  walk.interpolateAll();
}

} // namespace ridgelcs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ridgelcs
{

HWY_EXPORT(walkAndSample);

void sampleByWalking(const CellTopology& topology, const MovingPoints& points, const Blend& blend,
  const SampleBatch& batch, const CellSearch& search)
{
  HWY_DYNAMIC_DISPATCH(walkAndSample)(topology, points, blend, batch, search);
}

} // namespace ridgelcs
#endif
