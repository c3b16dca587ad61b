#pragma once

#include "Crests/NodeDifferences.h"
#include "Extraction/SlopeCube.h"

namespace ridgelcs
{

/// What is known of an edge that a crest crosses.
struct Crossing
{
  Vec3 start; ///< In index space.
  Vec3 end;
  int axis;
  Profile profile;
  std::array<Slope, 2> slopes; ///< At its ends, if its profile has no top.
  Deformation byNodes;         ///< Valid if the crest is so wide that the nodes resolve it.
};

/// Where a crest crosses an edge, and what the flow does there.
struct CrestPoint
{
  /// Zero if the crest is too thin for a stencil.
  Eigen::Matrix3f gradient = Eigen::Matrix3f::Zero();
  Eigen::Vector3f normal = Eigen::Vector3f::Zero(); ///< In index space. Zero if it is not known.
  float fraction = 0;                               ///< Of the edge.
  /// Of the largest stretch. It is not a number if the stencil is not all in the fluid.
  float logStretch = std::numeric_limits<float>::quiet_NaN();
  float bend = 0;    ///< Minus its second derivative along the edge, per edge squared.
  float spacing = 0; ///< Of the samples that placed it, in edges.
  /// In a volume: the stretch that the nodes around it show. It adds up all strands between them.
  float coarseStretch = 0;
  bool isThin = false; ///< Bisection placed it, and not the slopes of the edge's nodes.
  bool leftDomain = false;
  /// In a volume: the nodes see it, and give a normal far from its stencil's. It has taken theirs.
  bool isCrinkled = false;
};

/// Places each crest, and lays a stencil on it. It is collective.
std::vector<CrestPoint> describeCrests(
  const std::vector<Crossing>& crossings, PathTracer& tracer, Monitor& monitor);

/// Finds how a described crest looks from the nodes. The nodes around it must be traced.
void compareWithNodes(CrestPoint& crest, const Node& start, int axis, const PathTracer& tracer,
  NodeDifferences& differences);

} // namespace ridgelcs
