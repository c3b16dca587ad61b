#pragma once

#include "Formats/Notes.h"

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace ridgelcs
{

enum class GridKind
{
  Rectilinear,
  Curvilinear,
  Unstructured
};

/// The part of a grid that is asked for.
struct GridPart
{
  std::array<int, 6> extent{}; ///< Of a structured grid: the first and last node along each axis.
  int piece = 0;               ///< Of an unstructured one.
  int pieces = 1;
};

/// Not a number marks a missing value.
struct NodeArray
{
  std::string name;
  int components = 1;
  std::vector<float> values;
};

/// One time of a part of a grid. Structured nodes are numbered with i running fastest.
struct FlowFrame
{
  std::array<std::vector<double>, 3> axes; ///< Of a rectilinear grid.
  std::vector<double> points;              ///< Of any other: x, y and z of each node.
  std::vector<std::int32_t> cells;         ///< Of an unstructured one: triangles, or wedges.
  int corners = 3;
  std::vector<NodeArray> arrays; ///< The first is the velocity.
  Notes notes;
  std::vector<std::string> warnings;
};

/// What is known of a series before any of its frames is read.
struct FlowOutline
{
  GridKind kind = GridKind::Rectilinear;
  std::array<int, 3> size{};               ///< Structured nodes along each axis.
  std::vector<double> times;               ///< Rising. A steady flow has one.
  std::vector<std::string> otherVariables; ///< That can be read beside the velocity.
};

/// A series of files of velocity. Every fault in them is an Error that names its cause.
class FlowFiles
{
public:
  virtual ~FlowFiles() = default;

  virtual const FlowOutline& outline() const = 0;
  virtual FlowFrame read(
    std::size_t step, const GridPart& part, const std::vector<std::string>& otherVariables) = 0;
};

} // namespace ridgelcs
