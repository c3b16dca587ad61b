#pragma once

#include "Analysis/FlowAnalysis.h"

#include <vtkDataObject.h>
#include <vtkSmartPointer.h>

#include <string>
#include <vector>

class vtkAlgorithm;
class vtkAlgorithmOutput;
class vtkDataSet;

/// The second input of the filters that start particles where the user says.
namespace ridgelcs
{

constexpr int seedsPort = 1;

/// Updates a filter's seeds, and keeps a copy. Seeds that belong to one time then need not be
/// computed again whenever a view has taken their source to another.
class SeedSource
{
public:
  /// Throws an Error on every rank if the seeds fail on any. It is collective.
  vtkDataObject& at(double time, const Piece& piece, vtkAlgorithm& filter, Channel& ranks);

private:
  struct Key
  {
    const vtkAlgorithmOutput* connection = nullptr;
    vtkMTimeType change = 0;
    double time = 0;
    Piece piece;
  };

  void read(double time, const Piece& piece, vtkAlgorithm& filter, Channel& ranks);

  /// It is kept too, since a reader that has failed would next serve its leavings without a word.
  std::string failure_;
  Key key_;
  vtkSmartPointer<vtkDataObject> copy_;
};

/// Makes `copy` share the arrays of `data`, but none of its data sets.
void copyShallowly(vtkDataObject& data, vtkDataObject& copy);

/// The data set itself, or those of a composite. Throws an Error if it is neither.
std::vector<vtkDataSet*> dataSetsOf(vtkDataObject& data);

/// Of all the data sets, one after another.
std::vector<Vec3> placesOf(const std::vector<vtkDataSet*>& dataSets);

} // namespace ridgelcs
