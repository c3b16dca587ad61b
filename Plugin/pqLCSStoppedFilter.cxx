#include "pqLCSStoppedFilter.h"

#include "DisplayDefaults.h"

#include <pqCoreUtilities.h>
#include <pqDataRepresentation.h>
#include <pqPipelineSource.h>
#include <pqView.h>
#include <vtkAlgorithm.h>
#include <vtkCommand.h>
#include <vtkDataSetAttributes.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkPVDataSetAttributesInformation.h>
#include <vtkSMPVRepresentationProxy.h>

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
      vtkCommand::PropertyModifiedEvent, this, &pqLCSStoppedFilter::resume))
{
  vtkAlgorithm::SafeDownCast(filter->getProxy()->GetClientSideObject())
    ->SetAbortExecuteAndUpdateTime();
  // The Apply that is under way will end by calling the filter unmodified.
  this->AfterApply.setSingleShot(true);
  connect(&this->AfterApply, &QTimer::timeout, this, &pqLCSStoppedFilter::awaitApply);
  this->AfterApply.start(1);
}

void pqLCSStoppedFilter::awaitApply()
{
  this->Filter->setModifiedState(pqProxy::MODIFIED);
  setStatus(tr("%1 was stopped. Press Apply to run it again.").arg(this->Filter->getSMName()));
  connect(this->Filter, &pqProxy::modifiedStateChanged, this, &pqLCSStoppedFilter::resume);
}

void pqLCSStoppedFilter::resume()
{
  vtkSMProxy* proxy = this->Filter->getProxy();
  proxy->RemoveObserver(this->Observer);
  this->Filter->disconnect(this);
  this->AfterApply.stop();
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
    vtkPVDataInformation* data = shown->getInputDataInformation();
    if (data->GetNumberOfPoints() == 0)
    {
      return;
    }
    auto* display = vtkSMPVRepresentationProxy::SafeDownCast(shown->getProxy());
    vtkPVArrayInformation* scalars =
      data->GetPointDataInformation()->GetAttributeInformation(vtkDataSetAttributes::SCALARS);
    if (display && scalars && !display->GetUsingScalarColoring())
    {
      display->SetScalarColoring(scalars->GetName(), vtkDataObject::POINT);
      display->RescaleTransferFunctionToDataRange();
      display->SetScalarBarVisibility(shown->getView()->getProxy(), true);
    }
    ridgelcs::chooseDisplayDefaults(*shown->getProxy());
    shown->renderViewEventually();
  }
  this->deleteLater();
}
