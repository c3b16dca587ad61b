#pragma once

#include "Formats/Notes.h"

#include <memory>

class vtkDataSet;

namespace ridgelcs
{

/// A file to which one time after another is added. Unless it is finished, nothing is left of it,
/// and an older file of its name stays. Every fault is an Error.
class SeriesFile
{
public:
  virtual ~SeriesFile() = default;

  virtual void add(vtkDataSet& data, double time, const Notes& notes) = 0;
  virtual void finish() = 0;
};

/// CF NetCDF, of images.
std::unique_ptr<SeriesFile> createFieldFile(const std::string& path);

/// GeoJSON, of the lines of polydata.
std::unique_ptr<SeriesFile> createCurveFile(const std::string& path);

} // namespace ridgelcs
