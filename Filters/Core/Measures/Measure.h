#pragma once

#include "Advection/FlowMap.h"
#include "Base/Options.h"
#include "Base/SamplingGrid.h"
#include "Measures/DeformationGradient.h"
#include "Measures/Sample.h"

#include <memory>
#include <vector>

namespace ridgelcs
{

/// Some particles at one time in the window, with as much as a measure has declared that it needs.
struct Checkpoint
{
  double time = 0; ///< Since the start; never negative.
  Span<const EndStencil> stencils;

  /// If it needs every step: the same one step earlier. At time 0 they mean nothing.
  /// @{
  double previousTime = 0;
  Span<const EndStencil> previous;
  /// @}

  /// If it has an observer: what that noted, and the row of each stencil's centre.
  /// @{
  const Attributes* observed = nullptr;
  Rows rows;
  /// @}
};

/// A number for each starting point, made of what becomes of its particle and those beside it. It
/// only says what it needs, and does the arithmetic. The dense and the sparse driver see to the
/// particles, the threads and the ranks.
///
/// Each is one file in the folder Kinds, which docs/architecture.md shows how to write.
class Measure
{
public:
  struct Needs
  {
    bool neighbours = false; ///< Without it, each particle is its own neighbour.
    bool everyStep = false;  ///< Without it, there is one checkpoint, at the end of the window.
    const Observer* observer = nullptr;

    /// End points are small enough to keep, so such a measure advects no particle twice.
    bool areOnlyEndPoints() const { return neighbours && !everyStep && !observer; }
  };

  /// What it is made for. The flow map must outlive it.
  struct Setting
  {
    const FlowMap& flowMap;
    DeformationGradient deformation;
    MeasureOptions options;

    /// A generous bound on the error of a stretch, from the rounding of end points.
    double stretchError() const;
    /// The like for a rate of stretching, from the rounding of velocity.
    double rateError() const;
  };

  explicit Measure(Setting setting)
    : setting_(std::move(setting))
  {
  }
  virtual ~Measure() = default;

  const Setting& setting() const { return setting_; }
  const DeformationGradient& deformation() const { return setting_.deformation; }

  virtual Needs needs() const = 0;
  /// Too low a floor lets rounding be tracked as ridges.
  virtual NoiseFloor noiseFloor() const = 0;
  /// The factor by which neighbours have parted where it has that value, or 0 if there is no
  /// telling. Seed lines skip what stretches far less.
  virtual double stretchAt(double /*value*/) const { return 0; }
  /// Where it needs every step: whether a value is known before the end of the window.
  virtual bool isSettled(const EndStencil& /*stencil*/) const { return false; }
  /// Writes a sample for each stencil, each of which comes once. Many threads call it at a time.
  virtual void evaluate(const Checkpoint& checkpoint, Span<Sample> samples) const = 0;

private:
  Setting setting_;
};

struct MeasureKind
{
  int number;       ///< Its value of the Measure property, which state files store.
  const char* name; ///< Of the choice, and of the output's array.
  std::unique_ptr<Measure> (*make)(Measure::Setting setting);
  /// Throws an Error if its own options cannot be used.
  void (*validate)(const MeasureOptions& options);
  /// It needs `everyStep`, for which the steps are planned before it is made.
  bool watchesEveryStep = false;
};

/// For a measure's file, which must define `MeasureKind measures::<the file's name>()`.
template <typename Type>
MeasureKind describeMeasure(
  int number, const char* name, void (*validate)(const MeasureOptions&) = nullptr)
{
  const auto make = [](Measure::Setting setting) -> std::unique_ptr<Measure>
  { return std::make_unique<Type>(std::move(setting)); };
  return { number, name, make, validate };
}

/// One for each file in Kinds.
const std::vector<MeasureKind>& measureKinds();
/// Throws an Error if the options choose none, or cannot be used with it.
const MeasureKind& measureKind(const MeasureOptions& options);

/// For the nodes of a grid.
std::unique_ptr<Measure> makeMeasure(
  const FlowMap& flowMap, const SamplingGrid& grid, const MeasureOptions& options);

} // namespace ridgelcs
