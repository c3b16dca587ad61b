#pragma once

#include "Analysis/Results.h"

#include <vtkPolyData.h>
#include <vtkSmartPointer.h>

namespace ridgelcs
{

/// A material surface's seeds as the engine takes them, and its result with their arrays.
class MaterialData
{
public:
  /// Of a volume it takes the outer surface, and of points with no cells each point.
  explicit MaterialData(vtkDataObject& seeds);

  MaterialSeeds seeds() const;
  void write(MaterialResult result, vtkPolyData& output) const;

private:
  vtkSmartPointer<vtkPolyData> seeds_;
};

} // namespace ridgelcs
