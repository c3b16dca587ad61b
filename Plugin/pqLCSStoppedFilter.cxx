#include "pqLCSStoppedFilter.h"

#include "DisplayDefaults.h"

#include <pqActiveObjects.h>
#include <pqCoreUtilities.h>
#include <pqDataRepresentation.h>
#include <pqPipelineSource.h>
#include <pqPropertiesPanel.h>
#include <pqView.h>
#include <vtkAlgorithm.h>
#include <vtkCommand.h>
#include <vtkPVDataInformation.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMProperty.h>

#include <QMainWindow>
#include <QStatusBar>

namespace
{

void setStatus(const QString& message)
{
  if (auto* window = qobject_cast<QMainWindow*>(pqCoreUtilities::mainWidget()))
  {
    window->statusBar()->showMessage(message);
  }
}

} // namespace

pqLCSStoppedFilter::pqLCSStoppedFilter(pqPipelineSource* filter)
  : QObject(filter)
  , Filter(filter)
  , WasNeverShown(filter->getRepresentations(0, nullptr).isEmpty())
  , Observer(filter->getProxy()->AddObserver(
      vtkCommand::PropertyModifiedEvent, this, &pqLCSStoppedFilter::onPropertyModified))
{
  vtkAlgorithm::SafeDownCast(filter->getProxy()->GetClientSideObject())
    ->SetAbortExecuteAndUpdateTime();
  // The Apply that is under way will end by calling the filter unmodified.
  this->AfterApply.setSingleShot(true);
  connect(&this->AfterApply, &QTimer::timeout, this, &pqLCSStoppedFilter::offerApply);
  this->AfterApply.start(1);
  connect(&pqActiveObjects::instance(), &pqActiveObjects::sourceChanged, this,
    [this] { this->AfterApply.start(1); });
  for (auto* panel : pqCoreUtilities::mainWidget()->findChildren<pqPropertiesPanel*>())
  {
    connect(panel, qOverload<pqProxy*>(&pqPropertiesPanel::applied), this,
      &pqLCSStoppedFilter::onApplied);
  }
}

pqLCSStoppedFilter::~pqLCSStoppedFilter()
{
  if (this->IsStopped)
  {
    setStatus({});
  }
}

void pqLCSStoppedFilter::offerApply()
{
  if (this->IsStopped && pqActiveObjects::instance().activeSource() == this->Filter)
  {
    this->Filter->setModifiedState(pqProxy::MODIFIED);
    setStatus(tr("%1 was stopped. Press Apply to run it again.").arg(this->Filter->getSMName()));
  }
}

/// Apply goes to every filter, whichever the user has in mind.
void pqLCSStoppedFilter::onApplied(pqProxy* applied)
{
  if (this->IsStopped && applied == this->Filter && !this->AfterApply.isActive() &&
      pqActiveObjects::instance().activeSource() == this->Filter)
  {
    this->resume();
  }
}

void pqLCSStoppedFilter::onPropertyModified(vtkObject*, unsigned long, void* name)
{
  vtkSMProperty* property = this->Filter->getProxy()->GetProperty(static_cast<const char*>(name));
  if (property && !property->GetInformationOnly())
  {
    this->resume();
  }
}

void pqLCSStoppedFilter::resume()
{
  vtkSMProxy* proxy = this->Filter->getProxy();
  proxy->RemoveObserver(this->Observer);
  this->IsStopped = false;
  setStatus({});
  vtkAlgorithm::SafeDownCast(proxy->GetClientSideObject())->SetAbortExecute(0);
  proxy->MarkModified(proxy);

  // Not at once, as the data arrives while a view is updating.
  connect(this->Filter, qOverload<pqPipelineSource*>(&pqPipelineSource::dataUpdated), this,
    [this] { QTimer::singleShot(1, this, &pqLCSStoppedFilter::finishFirstDisplay); });
  if (!this->WasNeverShown)
  {
    this->deleteLater();
  }
}

/// ParaView chose how to show the filter while it was empty.
void pqLCSStoppedFilter::finishFirstDisplay()
{
  for (pqDataRepresentation* shown : this->Filter->getRepresentations(0, nullptr))
  {
    if (shown->getInputDataInformation()->GetNumberOfPoints() == 0)
    {
      return;
    }
    ridgelcs::chooseDisplayDefaults(*shown->getProxy());
    if (auto* display = vtkSMPVRepresentationProxy::SafeDownCast(shown->getProxy()))
    {
      ridgelcs::colourByScalars(*display);
      display->SetScalarBarVisibility(
        shown->getView()->getProxy(), display->GetUsingScalarColoring());
    }
    shown->renderViewEventually();
  }
  this->deleteLater();
}
