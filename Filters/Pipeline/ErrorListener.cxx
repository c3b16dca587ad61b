#include "Pipeline/ErrorListener.h"

#include "Base/Error.h"
#include "Base/Words.h"
#include "Pipeline/Upstream.h"

#include <vtkAlgorithm.h>
#include <vtkCommand.h>
#include <vtkExecutive.h>
#include <vtkOutputWindow.h>

namespace ridgelcs
{
namespace
{

constexpr const char* noReason = "it gave no reason";

/// A message reads "ERROR: In file, line n\nvtkClass (address): words".
std::string ownWordsOf(std::string message)
{
  const std::size_t address = message.find("): ");
  message.erase(0, address == std::string::npos ? 0 : address + 3);
  message.erase(message.find_last_not_of(" .\n") + 1);
  return message.empty() ? noReason : message;
}

/// Newer releases of Expat run on into the appended bytes. A file that is cut short, or whose tags
/// do not match, draws other words.
bool isAboutAppendedXml(const std::string& words)
{
  return contains(words, "Error parsing XML") && !contains(words, "at line 1,") &&
         containsAny(words, { "invalid token", "junk after document element" });
}

} // namespace

ErrorListener::ErrorListener(vtkAlgorithm& filter, int input)
{
  listenTo(vtkOutputWindow::GetInstance());
  for (vtkAlgorithm* algorithm : upstreamOf(filter, input))
  {
    listenTo(algorithm);
    listenTo(algorithm->GetExecutive());
  }
}

ErrorListener::~ErrorListener()
{
  for (const auto& [subject, tag] : observers_)
  {
    subject->RemoveObserver(tag);
  }
}

void ErrorListener::listenTo(vtkObject* subject)
{
  observers_.emplace_back(
    subject, subject->AddObserver(vtkCommand::ErrorEvent, this, &ErrorListener::hear));
}

void ErrorListener::hear(vtkObject* subject, unsigned long /*event*/, void* message)
{
  const std::lock_guard<std::mutex> lock(mutex_);
  if (firstError_.empty())
  {
    firstError_ = ownWordsOf(message ? static_cast<const char*>(message) : "");
    auto* executive = vtkExecutive::SafeDownCast(subject);
    auto* sender = executive ? executive->GetAlgorithm() : vtkAlgorithm::SafeDownCast(subject);
    isFromFilter_ = sender && sender->GetTotalNumberOfInputConnections() > 0;
  }
}

std::string ErrorListener::explain(bool updateSucceeded) const
{
  if (updateSucceeded && firstError_.empty())
  {
    return {};
  }
  if (isFromFilter_)
  {
    return text("A filter before this one failed (", firstError_, "). Mend that one first.");
  }
  return text("The input could not be read (", firstError_.empty() ? noReason : firstError_, "). ",
    isAboutAppendedXml(firstError_)
      ? "Debian 12's ParaView says that of sound VTK XML files in appended mode. Save them in "
        "binary mode."
      : "Mend or replace its file, then select the reader and choose Reload Files.");
}

} // namespace ridgelcs
