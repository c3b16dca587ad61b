#pragma once

#include "Advection/FlowMap.h"
#include "Base/SamplingGrid.h"
#include "Measures/DeformationGradient.h"
#include "Parallel/Communicator.h"
#include "Transport/InputSpace.h"

namespace ridgelcs
{

/// Where a particle ended, in the user's coordinates, and how.
struct Arrival
{
  Vec3 place = Vec3::Zero(); ///< Its start, unless it is valid.
  Status status = Status::Absent;

  bool isValid() const { return status == Status::Moving || status == Status::Left; }
};

/// The places of some nodes of a grid.
std::vector<Vec3> placesOf(
  Span<const Node> nodes, const SamplingGrid& grid, const InputSpace& space);
/// The points at which the particles of some places start.
std::vector<Vec3> pointsOf(Span<const Vec3> places, const InputSpace& space);
/// Where those particles have got to.
std::vector<Arrival> arrivalsOf(Span<const Vec3> starts, const Particles& particles,
  const FlowMap& flowMap, const InputSpace& space);

/// A flow map for places in the user's coordinates, of any number. Each rank brings its own, and
/// whatever moves them is collective.
class Carrier
{
public:
  /// The flow map must outlive this. `dataCell` is the size of a typical cell of the velocity.
  Carrier(const FlowMap& flowMap, InputSpace space, double dataCell, Communicator& communicator);

  const FlowMap& flowMap() const { return flowMap_; }
  const InputSpace& space() const { return space_; }
  double dataCell() const { return dataCell_; }
  Communicator& communicator() const { return communicator_; }
  /// Of this rank's places.
  std::int64_t particlesAdvected() const { return advected_; }

  std::vector<Arrival> carry(Span<const Vec3> places, Monitor& monitor);
  /// The like, and what the observer noted on the way.
  std::vector<Arrival> carry(
    Span<const Vec3> places, const Observer* observer, Attributes& noted, Monitor& monitor);

  /// The flow map's gradient at each place itself, along those of the grid's axes that are 1. It is
  /// from the place's frame to the embedding space.
  std::vector<Deformation> deform(Span<const Vec3> places, const Index3& axes, Monitor& monitor);

  /// For a job that all ranks have alike: each does `work(begin, end)` for its share of [0, count),
  /// and all get all the items.
  template <typename Work>
  auto share(std::size_t count, const Work& work) const
  {
    const auto startOf = [&](std::size_t rank) { return count * rank / communicator_.size(); };
    return communicator_.concatenate(
      work(startOf(communicator_.rank()), startOf(communicator_.rank() + 1)));
  }

private:
  struct Stencil
  {
    Vec3 centre;
    double width;
  };
  struct Fit
  {
    Deformation deformation;
    bool hasCentre = false; ///< The particle in the middle is valid.
  };

  /// Calls `work(begin, end)` for parts of [0, count), and for empty ones while a rank has more.
  void inBatches(std::size_t count, std::size_t particlesOfEach, Monitor& monitor,
    const std::function<void(std::size_t, std::size_t)>& work) const;
  std::vector<Arrival> finish(
    Span<const Vec3> places, Particles& particles, const Observer* observer, Monitor& monitor);
  /// From neighbours towards the nodes of a lattice that lie within `reach` of a node.
  std::vector<Fit> fit(
    const std::vector<Stencil>& stencils, const Index3& axes, int reach, Monitor& monitor);

  const FlowMap& flowMap_;
  InputSpace space_;
  double dataCell_;
  Communicator& communicator_;
  std::int64_t advected_ = 0;
};

} // namespace ridgelcs
