#include "pqLCSAutomaticDecorator.h"

#include <pqApplicationCore.h>
#include <pqPipelineSource.h>
#include <pqPropertyWidget.h>
#include <pqServerManagerModel.h>
#include <vtkDataObject.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkPVXMLElement.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSourceProxy.h>

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>

namespace
{

QString rounded(double number)
{
  return QString::number(number, 'g', 4);
}

/// ParaView marks the entry that is not an array with a no-entry sign.
void keepAutomaticPlain(QComboBox* choices)
{
  const auto clearIcon = [choices] { choices->setItemIcon(choices->findText("Automatic"), {}); };
  clearIcon();
  QObject::connect(
    choices->model(), &QAbstractItemModel::rowsInserted, choices, clearIcon, Qt::QueuedConnection);
}

} // namespace

pqLCSAutomaticDecorator::pqLCSAutomaticDecorator(vtkPVXMLElement* config, pqPropertyWidget* parent)
  : pqPropertyWidgetDecorator(config, parent)
  , Label(new QLabel(parent))
{
  this->Label->setObjectName("Used");
  this->Label->setTextFormat(Qt::PlainText);
  this->Label->setTextInteractionFlags(Qt::TextSelectableByMouse);
  this->Label->setContentsMargins(4, 0, 0, 0);
  QFont font = this->Label->font();
  font.setItalic(true);
  this->Label->setFont(font);
  this->Label->hide();
  if (auto* layout = qobject_cast<QBoxLayout*>(parent->layout()))
  {
    // Below the value, since a narrow panel cuts off what is beside it.
    layout->setDirection(QBoxLayout::TopToBottom);
    layout->addWidget(this->Label);
  }
  if (auto* choices = parent->findChild<QComboBox*>())
  {
    keepAutomaticPlain(choices);
  }

  pqServerManagerModel* model = pqApplicationCore::instance()->getServerManagerModel();
  if (auto* filter = model->findItem<pqPipelineSource*>(parent->proxy()))
  {
    connect(filter, qOverload<pqPipelineSource*>(&pqPipelineSource::dataUpdated), this,
      &pqLCSAutomaticDecorator::showUsedValue);
    if (filter->modifiedState() != pqProxy::UNINITIALIZED)
    {
      this->showUsedValue();
    }
  }
}

void pqLCSAutomaticDecorator::showUsedValue()
{
  const QString used = this->usedValue();
  const bool isNews = !used.isEmpty() && used != this->chosenValue();
  const QString text = this->xml()->GetAttributeOrDefault("text", "used %1");
  this->Label->setText(isNews ? text.arg(used) : QString());
  this->Label->setVisible(isNews);
}

QString pqLCSAutomaticDecorator::usedValue() const
{
  auto* filter = vtkSMSourceProxy::SafeDownCast(this->parentWidget()->proxy());
  vtkPVArrayInformation* array = filter->GetDataInformation()->GetArrayInformation(
    this->xml()->GetAttributeOrEmpty("array"), vtkDataObject::FIELD);
  if (!array)
  {
    return {};
  }
  if (array->GetDataType() == VTK_STRING)
  {
    return array->GetNumberOfStringValues() > 0 ? array->GetStringValue(0) : "";
  }
  // There is a value for each direction.
  const QString least = rounded(array->GetComponentRange(0)[0]);
  const QString greatest = rounded(array->GetComponentRange(0)[1]);
  return least == greatest ? least : tr("%1 and %2").arg(least, greatest);
}

QString pqLCSAutomaticDecorator::chosenValue() const
{
  const auto* choices = this->parentWidget()->findChild<QComboBox*>();
  return choices ? choices->currentText()
                 : rounded(vtkSMPropertyHelper(this->parentWidget()->property()).GetAsDouble());
}
