#include "Files/Provenance.h"

#include "Base/Error.h"
#include "Base/Words.h"
#include "Files/NetCDFLibrary.h"
#include "Formats/NetCDF/StockReader.h"
#include "Pipeline/Upstream.h"
#include "vtkLCSPipeline.h"

#include <vtkAlgorithm.h>
#include <vtkDataArray.h>
#include <vtkDataObject.h>
#include <vtkFieldData.h>
#include <vtkInformation.h>
#include <vtkInformationStringVectorKey.h>

namespace ridgelcs
{

Notes notesOfOutput(const Provenance& input, const FlowOptions* options)
{
  Notes notes;
  for (const char* name :
    { note::geometry, note::timeUnits, note::calendar, note::lengthUnits, note::levelUnits })
  {
    if (const std::string value = valueOf(input.notes, name); !value.empty())
    {
      notes[name] = value;
    }
  }
  const GeometryKind chosen = options ? options->velocity.geometry : GeometryKind::Automatic;
  if (chosen == GeometryKind::Geographic ||
      (chosen != GeometryKind::Automatic && notes.count(note::geometry) > 0))
  {
    notes[note::geometry] = chosen == GeometryKind::Geographic ? note::geographic : note::cartesian;
  }
  if (options && !notes.empty() && options->direction != Direction::Both)
  {
    notes[note::timeDirection] = options->direction == Direction::Forward ? "Forward" : "Backward";
  }
  if (!input.arrayName.empty())
  {
    notes["InputArray"] = input.arrayName;
  }
  return notes;
}

std::string warningOfShiftedTimes(vtkAlgorithm& filter, const Provenance& input)
{
  for (vtkAlgorithm* algorithm : upstreamOf(filter))
  {
    if (algorithm->IsA("vtkTemporalShiftScale") && input.notes.count(note::velocityVariables) > 0)
    {
      return "Temporal Shift Scale has changed the times, but they are still taken as " +
             valueOf(input.notes, note::timeUnits) + ". Set the reader's Time Unit instead.";
    }
  }
  return {};
}

std::string warningOfStockReader(
  vtkAlgorithm& filter, const Provenance& input, const FlowOptions& options, vtkDataObject& output)
{
  vtkInformationStringVectorKey* key = vtkLCSPipeline::STOCK_NETCDF_FILES();
  vtkInformation* information = filter.GetInformation();
  const int count = key->Length(information);
  if (count == 0)
  {
    return {};
  }
  // The ends of a series show how its files differ.
  const std::vector<std::string> paths{ key->Get(information, 0),
    key->Get(information, std::min(1, count - 1)), key->Get(information, count - 1) };
  vtkDataArray* scale = output.GetFieldData()->GetArray("VelocityScale");
  try
  {
    return netcdf::warningOfStockReader(netcdf::Catalog(vtkNetCDFLibrary(), paths),
      { split(input.arrayName, ", "), scale ? scale->GetComponent(0, 0) : 0,
        options.velocity.geometry == GeometryKind::Geographic,
        options.velocity.velocityAxes == VelocityAxes::Grid });
  }
  catch (const Error&)
  {
    return {}; // Our reader would find no flow there either.
  }
}

} // namespace ridgelcs
