#pragma once

#include "Pipeline/ErrorListener.h"
#include "Surface/Pieces.h"

#include <vtkAlgorithm.h>
#include <vtkAlgorithmOutput.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkNew.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <string>

/// How a filter updates one of its inputs by itself.
namespace ridgelcs
{

inline void requestPiece(vtkInformation& request, double time, const Piece& piece)
{
  request.Set(vtkStreamingDemandDrivenPipeline::UPDATE_TIME_STEP(), time);
  request.Set(vtkStreamingDemandDrivenPipeline::UPDATE_PIECE_NUMBER(), piece.index);
  request.Set(vtkStreamingDemandDrivenPipeline::UPDATE_NUMBER_OF_PIECES(), piece.count);
  request.Set(vtkStreamingDemandDrivenPipeline::UPDATE_NUMBER_OF_GHOST_LEVELS(), 0);
}

/// Gives what to tell the user if the update fails, and otherwise nothing.
inline std::string updateInput(vtkAlgorithm& filter, int input, vtkInformation* request)
{
  vtkAlgorithmOutput* connection = filter.GetInputConnection(input, 0);
  vtkNew<vtkInformationVector> requests;
  requests->SetInformationObject(connection->GetIndex(), request);
  const ErrorListener listener(filter, input);
  return listener.explain(connection->GetProducer()->Update(connection->GetIndex(), requests));
}

/// Puts back the request that the filter found, without updating. A consumer that executes after
/// the filter has made that request already, and counts on it.
inline void restoreRequest(vtkAlgorithm& filter, int input, vtkInformation* found)
{
  filter.GetInputInformation(input, 0)->Append(found);
  vtkStreamingDemandDrivenPipeline::SafeDownCast(filter.GetInputExecutive(input, 0))
    ->PropagateUpdateExtent(filter.GetInputConnection(input, 0)->GetIndex());
}

} // namespace ridgelcs
