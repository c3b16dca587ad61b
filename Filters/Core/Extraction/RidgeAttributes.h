#pragma once

#include "Extraction/Derivatives.h"
#include "Surface/SurfaceMesh.h"

/// The arrays of a ridge, whichever test found it.
namespace ridgelcs
{

namespace attribute
{
constexpr AttributeKey<float> repulsion{ "NormalRepulsion", Rule::Scalar };
constexpr AttributeKey<float> strength{ "RidgeStrength", Rule::Scalar };
constexpr AttributeKey<float> errorBound{ "ErrorBound", Rule::Scalar };
} // namespace attribute

/// The paper's bound on the distance from a height ridge, given the value's slope along it.
double errorBoundOf(double slope, double strength, const SamplingGrid& grid);

/// Gives the mesh that many vertices, which are yet to be described, and room for `spare` more.
void makeRidgeVertices(
  SurfaceMesh& mesh, const Field& field, std::size_t count, std::size_t spare = 0);

/// Writes the points and attributes of some vertices. Threads may describe different ones at once.
void describeRidgeVertices(
  SurfaceMesh& mesh, const Field& field, Rows vertices, Span<const RidgePoint> points);

/// Once the normals are final, adds what rests on them, and refreshes the ghosts. It is collective.
void finishRidgeVertices(SurfaceMesh& mesh, const Field& field, Monitor& monitor);

} // namespace ridgelcs
