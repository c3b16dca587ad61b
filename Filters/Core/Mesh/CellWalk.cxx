#include "Mesh/CellWalk.h"

#include <hwy/cache_control.h>

#include <algorithm>
#include <numeric>

// Highway compiles the part between its namespace macros once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Mesh/CellWalk.cxx"
#include <hwy/foreach_target.h>

#include "Mesh/CellFrame-inl.h"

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

/// Where a vector of points lies in its cells.
struct Placed
{
  Shapes shapes;
  Triple at;
  Mask isUnsolved;
  Margin margin;
};

/// `warpOf()` is called only if some lane is warped and near its cell.
template <typename WarpOf>
HWY_INLINE Placed place(
  const Shapes& shapes, const Triple& unwarped, Mask isWarped, const WarpOf& warpOf)
{
  // One that is well outside walks on. If the warp misleads it, it is stranded in the end.
  Mask unsolved = hn::And(isWarped, largestOf(abs(unwarped)) < all(0.8F));
  if (hn::AllFalse(f32, unsolved))
  {
    return { shapes, unwarped, isWarped, marginOf(shapes, unwarped) };
  }
  const Mask isSkipped = hn::AndNot(unsolved, isWarped);
  const Triple at = unwarp(shapes, warpOf(), unwarped, unsolved);
  return { shapes, at, hn::Or(unsolved, isSkipped), marginOf(shapes, at) };
}

/// Places points by the table of a still mesh.
template <bool OnlyTetrahedra>
struct ByFrames
{
  const CellFrames::Affine* affine;
  const CellFrames::Warp* warps;
  const Vec4* points;

  HWY_INLINE void prefetch(std::size_t cell) const { hwy::Prefetch(affine + cell); }

  HWY_INLINE Placed operator()(const std::int32_t* items, const std::int32_t* cells) const
  {
    const auto inverseFrom = [&](int first) RIDGELCS_INLINE
    {
      return columnsOf([&](int lane) RIDGELCS_INLINE
        { return hn::LoadU(row, &affine[cells[lane]].inverse[first]); });
    };
    const Columns offset = columnsOf([&](int lane) RIDGELCS_INLINE
      { return difference(points[items[lane]].data(), affine[cells[lane]].middle.data()); });
    const Columns last = inverseFrom(6);
    const Inverse inverse{ inverseFrom(0).first, inverseFrom(3).first, last.first };
    if constexpr (OnlyTetrahedra)
    {
      const Triple at = inverse(offset.first);
      const Mask every = hn::FirstN(f32, width);
      return { { every, every }, at, hn::Not(every), marginInTetrahedra(at) };
    }
    const Ints shapeAndWarp = hn::BitCast(i32, last.last);
    const Ints shape = hn::And(shapeAndWarp, hn::Set(i32, (1 << CellFrames::shapeBits) - 1));
    const auto warpOf = [&]() RIDGELCS_INLINE
    {
      const auto termsFrom = [&](int first) RIDGELCS_INLINE
      {
        return columnsOf(
          [&](int lane) RIDGELCS_INLINE
          {
            const std::uint32_t warp = affine[cells[lane]].shapeAndWarp >> CellFrames::shapeBits;
            return hn::LoadU(row, &warps[warp][first]);
          });
      };
      const auto [a, bx] = termsFrom(0);
      const auto [mid, cy] = termsFrom(4);
      const auto [end, dz] = termsFrom(8);
      return Warp{ a, { bx, mid.x, mid.y }, { mid.z, cy, end.x }, { end.y, end.z, dz } };
    };
    return place(shapesOf(shape), inverse(offset.first),
      hn::RebindMask(f32, hn::Ne(shape, shapeAndWarp)), warpOf);
  }
};

/// Places points by their cells' corners, where those are at each point's time.
struct ByCorners
{
  const Cell* meshCells;
  const Vec3* before;
  const Vec3* after;
  bool isFlat;
  const Vec4* points;

  HWY_INLINE void prefetch(std::size_t /*cell*/) const {}

  HWY_INLINE Placed operator()(const std::int32_t* items, const std::int32_t* cells) const
  {
    std::array<std::int32_t, width> numbers;
    alignas(64) std::array<std::array<float, 4 * width>, 8> rows;
    for (int lane = 0; lane < width; ++lane)
    {
      const Cell& cell = meshCells[cells[lane]];
      numbers[lane] = static_cast<std::int32_t>(cell.shape);
      for (int corner = 0; corner < (isFlat ? 4 : 8); ++corner)
      {
        const std::int32_t node = nodeAsHexahedron(cell, corner);
        const auto fromPoint = [&](auto f64, int first) RIDGELCS_INLINE
        {
          const auto now = lerp(hn::LoadU(f64, before[node].data() + first),
            hn::LoadU(f64, after[node].data() + first), hn::Set(f64, points[items[lane]].w()));
          return hn::Sub(now, hn::LoadU(f64, points[items[lane]].data() + first));
        };
        // In the order in which whole vectors can be transposed.
        hn::Store(rounded(fromPoint), row, &rows[corner][lane % 4 * width + lane / 4 * 4]);
      }
    }
    const auto cornerOf = [&](int corner) RIDGELCS_INLINE
    {
      const auto part = [&](int index) RIDGELCS_INLINE
      { return hn::Load(f32, &rows[corner][index * width]); };
      const Triple x = transpose(part(0), part(1), part(2), part(3)).first;
      return Triple{ x.x, x.y, isFlat ? all(0) : x.z };
    };
    const Shapes shapes = shapesOf(hn::LoadU(i32, numbers.data()));
    const Frame frame = frameOf(shapes, isFlat, cornerOf);
    const Mask isSimplex =
      isFlat ? shapes.isThreeSided : hn::And(shapes.isThreeSided, shapes.isPointed);
    return place(shapes, frame.inverse(frame.middle * all(-1)), hn::Not(isSimplex),
      [&]() RIDGELCS_INLINE { return frame.warp; });
  }
};

/// Where each point was last tested: how far across the cell it is, and then the cell.
struct alignas(16) Place
{
  std::array<float, 3> across;
  std::int32_t cell;
};
using Places = std::array<Place, SampleBatch::largest>;

/// Whether the cells are interpolated as collapsed hexahedra.
bool isMixed(const CellTopology& topology)
{
  const Shape shape = topology.shapes.front();
  return topology.shapes.size() > 1 || shape == Shape::Pyramid || shape == Shape::Wedge;
}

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
    size_ = unfit ? 0 : count;
    std::fill(places.begin() + size_, places.begin() + (count + 3) / 4 * 4, Place());
    for (int i = 0; unfit && i < count; ++i)
    {
      const std::int32_t cell = hasHint(i) ? batch.cells[i] : batch.outside[i] ? -1 : guess(i);
      places[i].cell = std::max(cell, 0);
      if (!batch.outside[i] && cell >= 0)
      {
        items_[size_] = i;
        cells_[size_++] = cell;
      }
      else if (!batch.outside[i])
      {
        stranded.add(i);
      }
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
      for (int at = 0, size = size_; at < size; at += width)
      {
        note(placer(&items_[at], &cells_[at]), at);
      }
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
    const Shape shape = mesh_.topology.shapes.front();
    const bool isSimplex = !isMixed_ && (shape == Shape::Triangle || shape == Shape::Tetrahedron);
    const auto across =
      Eigen::Map<const Eigen::VectorXf>(place.across.data(), mesh_.topology.dimension);
    return std::min(across.minCoeff(), 1 - (isSimplex ? across.sum() : across.maxCoeff())) <
           10 * tolerance;
  }

  HWY_NOINLINE std::int32_t guess(int item)
  {
    guessed_.add(item);
    const Vec4& point = points_[item];
    return mesh_.tree.guess(
      { point.x(), point.y(), mesh_.topology.dimension == 3 ? point.z() : 0 });
  }

  HWY_INLINE void note(const Placed& placed, int at)
  {
    constexpr float tooFarToWalk = 12; // As after passing a periodic seam.
    const auto [least, face] = placed.margin;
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
    const auto [rows, lastRows] =
      transpose(across.x, across.y, across.z, hn::BitCast(f32, hn::Load(i32, &cells_[at])));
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
    for (int at = 0; at < size; at += width)
    {
#pragma GCC unroll 16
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
    const auto* const neighbours = mesh_.topology.neighbours.data();
    const Cell* const cells = mesh_.topology.cells.data();
    const int size = size_;
    std::int32_t signs = 0;
    for (int at = 0; at < size; ++at)
    {
      const int verdict = verdicts_[at];
      const std::int32_t next =
        neighbours[cells_[at]][std::min(verdict, lastFace)] | -static_cast<int>(verdict > lastFace);
      const std::size_t ahead = std::max(next, 0);
      hwy::Prefetch(neighbours + ahead);
      hwy::Prefetch(cells + ahead);
      placer.prefetch(ahead);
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
  Places& places_;
  PointList& stranded_;
  PointList guessed_;
};

/// Loads a vector of rows from doubles.
HWY_INLINE Floats loadNarrowed(const Vec4* from)
{
  constexpr hn::Half<decltype(f32)> half;
  constexpr hn::Rebind<double, decltype(half)> f64;
  return hn::Combine(f32, hn::DemoteTo(half, hn::LoadU(f64, from->data() + width / 2)),
    hn::DemoteTo(half, hn::LoadU(f64, from->data())));
}

/// Stores a vector of rows as doubles.
HWY_INLINE void storeWidened(Floats rows, Vec4* to)
{
  constexpr hn::Half<decltype(f32)> half;
  constexpr hn::Rebind<double, decltype(half)> f64;
  hn::StoreU(hn::PromoteTo(f64, hn::LowerHalf(half, rows)), f64, to->data());
  hn::StoreU(hn::PromoteTo(f64, hn::UpperHalf(half, rows)), f64, to->data() + width / 2);
}

/// A vector holds a row for each of a few points. `Size` is a simplex's dimension, or else the
/// corners of a quadrilateral or a hexahedron.
template <int Size, bool Mixed>
HWY_FLATTEN HWY_NOINLINE void interpolateIn(
  const Cell* cells, const Places& places, Span<const Vec4> points, const SampledField field)
{
  for (std::size_t first = 0; first < points.size(); first += width / 4)
  {
    const auto eachPoint = [](const auto& rowOf) RIDGELCS_INLINE
    {
      return join(
        f32, [&](int lane) RIDGELCS_INLINE { return rowOf(lane / 4); }, 0);
    };
    const Floats place = hn::Load(f32, places[first].across.data());
    const Triple across{ hn::Broadcast<0>(place), hn::Broadcast<1>(place),
      hn::Broadcast<2>(place) };
    const Floats fraction = hn::Broadcast<3>(loadNarrowed(&points[first]));
    const auto at = [&](int corner) RIDGELCS_INLINE
    {
      const auto in = [&](const Value* values) RIDGELCS_INLINE
      {
        return eachPoint(
          [&](int point) RIDGELCS_INLINE
          {
            const Cell& cell = cells[static_cast<std::uint32_t>(places[first + point].cell)];
            const std::int32_t node = Mixed      ? nodeAsHexahedron(cell, corner)
                                      : Size < 4 ? cell.nodes[corner]
                                                 : cell.nodes[cornersAsHexahedron.back()[corner]];
            // Snapshots are padded, so a fourth float can be loaded and ignored.
            return hn::LoadU(row, values[static_cast<std::uint32_t>(node)].data());
          });
      };
      return lerp(in(field.before), in(field.after), fraction);
    };
    if constexpr (Size < 4)
    {
      const Floats origin = at(0);
      const Floats inBase = hn::MulAdd(across.y, at(2) - origin, lerp(origin, at(1), across.x));
      storeWidened(
        Size == 2 ? inBase : hn::MulAdd(across.z, at(3) - origin, inBase), field.samples + first);
    }
    else
    {
      const auto layer = [&](int corner) RIDGELCS_INLINE
      {
        return lerp(lerp(at(corner), at(corner + 1), across.x),
          lerp(at(corner + 2), at(corner + 3), across.x), across.y);
      };
      storeWidened(
        Size == 4 ? layer(0) : lerp(layer(0), layer(4), across.z), field.samples + first);
    }
  }
}

auto interpolatorOf(const CellTopology& topology)
{
  const bool isFlat = topology.dimension == 2;
  const Shape shape = topology.shapes.front();
  if (isMixed(topology))
  {
    return isFlat ? interpolateIn<4, true> : interpolateIn<8, true>;
  }
  if (shape == Shape::Triangle || shape == Shape::Tetrahedron)
  {
    return isFlat ? interpolateIn<2, false> : interpolateIn<3, false>;
  }
  return isFlat ? interpolateIn<4, false> : interpolateIn<8, false>;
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
  if (frames && !isMixed(topology) && topology.shapes.front() == Shape::Tetrahedron)
  {
    walk.run(ByFrames<true>{ frames->affine.data(), nullptr, batch.points.data() });
  }
  else if (frames)
  {
    walk.run(ByFrames<false>{ frames->affine.data(), frames->warps.data(), batch.points.data() });
  }
  else
  {
    walk.run(ByCorners{ topology.cells.data(), points.before->data(), points.after->data(),
      topology.dimension == 2, batch.points.data() });
  }
  for (const SampledField& field : batch.fields)
  {
    interpolatorOf(topology)(topology.cells.data(), places, batch.points, field);
  }
  std::transform(places.begin(), places.begin() + batch.points.size(), batch.cells,
    [](const Place& place) { return place.cell; });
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
