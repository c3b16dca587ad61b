#pragma once

#include <vtkObject.h>
#include <vtkSmartPointer.h>

#include <mutex>
#include <string>
#include <utility>
#include <vector>

class vtkAlgorithm;

namespace ridgelcs
{

/// While it lives, observes the errors of all that feeds a filter. Many readers report a broken
/// file only as an error, often from a helper object of theirs, and still claim success.
///
/// VTK hands an algorithm's errors to its observers in place of showing them. A helper's can be
/// heard only at the output window, which shows them as well.
class ErrorListener
{
public:
  ErrorListener(vtkAlgorithm& filter, int input);
  ~ErrorListener();
  ErrorListener(const ErrorListener&) = delete;
  ErrorListener& operator=(const ErrorListener&) = delete;

  /// What to tell the user of an update of the input; nothing if all went well.
  std::string explain(bool updateSucceeded) const;

private:
  void listenTo(vtkObject* subject);
  void hear(vtkObject* subject, unsigned long event, void* message);

  std::vector<std::pair<vtkSmartPointer<vtkObject>, unsigned long>> observers_;
  std::mutex mutex_;
  std::string firstError_;
  bool isFromFilter_ = false; ///< As against a reader.
};

} // namespace ridgelcs
