#include "pqLCSSamplingBoxWidget.h"

#include <pqCoreUtilities.h>
#include <pqDoubleLineEdit.h>
#include <pqPropertiesPanel.h>
#include <vtkCommand.h>
#include <vtkSMNewWidgetRepresentationProxy.h>
#include <vtkSMPropertyGroup.h>
#include <vtkSMUncheckedPropertyHelper.h>

#include <QCheckBox>
#include <QGridLayout>
#include <QLabel>
#include <QPushButton>
#include <QScopedValueRollback>

#include <algorithm>
#include <array>
#include <cmath>

namespace
{

/// The box in the view cannot be flat, so a flat side is drawn this share of the longest.
constexpr double flatThickness = 1e-3;

} // namespace

pqLCSSamplingBoxWidget::pqLCSSamplingBoxWidget(
  vtkSMProxy* filter, vtkSMPropertyGroup* group, QWidget* parent)
  : pqInteractivePropertyWidget("representations", "BoxWidgetRepresentation", filter, group, parent)
  , Bounds(group->GetProperty("Bounds"))
{
  this->setDataSource(vtkSMPropertyHelper(filter, "Input").GetAsProxy());
  this->setToolTip(pqPropertyWidget::getTooltip(this->Bounds));

  auto* grid = new QGridLayout(this);
  grid->setContentsMargins(0, 0, 0, 0);
  grid->setSpacing(pqPropertiesPanel::suggestedHorizontalSpacing());
  for (int index = 0; index < 6; ++index)
  {
    const int axis = index / 2;
    const QString name(QChar('X' + axis));
    if (index % 2 == 0)
    {
      grid->addWidget(new QLabel(name, this), axis, 0);
    }
    auto* edit = new pqDoubleLineEdit(this);
    edit->setObjectName(name + (index % 2 == 0 ? "Min" : "Max"));
    edit->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed); // So that a narrow panel fits.
    grid->addWidget(edit, axis, 1 + index % 2);
    this->addPropertyLink(
      edit, "text2", SIGNAL(textChangedAndEditingFinished()), this->Bounds, index);
  }

  auto* show = new QCheckBox(tr("Show Box"), this);
  show->setObjectName("ShowBox");
  grid->addWidget(show, 3, 1);
  connect(show, &QCheckBox::toggled, this, &pqLCSSamplingBoxWidget::setWidgetVisible);
  connect(this, &pqLCSSamplingBoxWidget::widgetVisibilityToggled, show, &QCheckBox::setChecked);

  auto* fit = new QPushButton(tr("Fit to Input"), this);
  fit->setObjectName("FitToInput");
  grid->addWidget(fit, 3, 2);
  connect(fit, &QPushButton::clicked, this, [this] { this->setBounds(this->dataBounds()); });

  // With the unit cube as its reference, the box's position and scale are its corner and sides.
  const double unitCube[6] = { 0, 1, 0, 1, 0, 1 };
  vtkSMPropertyHelper(this->widgetProxy(), "PlaceWidget").Set(unitCube, 6);
  vtkSMPropertyHelper(this->widgetProxy(), "RotationEnabled").Set(0);
  this->widgetProxy()->UpdateVTKObjects();

  connect(this, &pqLCSSamplingBoxWidget::interaction, this, &pqLCSSamplingBoxWidget::followDrag);
  connect(
    this, &pqLCSSamplingBoxWidget::endInteraction, this, &pqLCSSamplingBoxWidget::placeWidget);
  pqCoreUtilities::connect(
    this->Bounds, vtkCommand::UncheckedPropertyModifiedEvent, this, SLOT(placeWidget()));
}

void pqLCSSamplingBoxWidget::placeWidget()
{
  const vtkBoundingBox box = this->bounds();
  if (this->IsDragging || !box.IsValid() || box.GetMaxLength() == 0)
  {
    return;
  }
  std::array<double, 3> sides{};
  for (int axis = 0; axis < 3; ++axis)
  {
    sides[axis] = std::max(box.GetLength(axis), flatThickness * box.GetMaxLength());
  }
  vtkSMPropertyHelper(this->widgetProxy(), "Position").Set(box.GetMinPoint(), 3);
  vtkSMPropertyHelper(this->widgetProxy(), "Scale").Set(sides.data(), 3);
  this->widgetProxy()->UpdateVTKObjects();
  this->render();
}

void pqLCSSamplingBoxWidget::followDrag()
{
  const vtkBoundingBox before = this->bounds();
  const vtkSMPropertyHelper corner(this->widgetProxy(), "PositionInfo");
  const vtkSMPropertyHelper sides(this->widgetProxy(), "ScaleInfo");
  double low[3];
  double high[3];
  for (int axis = 0; axis < 3; ++axis)
  {
    const double side = sides.GetAsDouble(axis);
    const bool staysFlat =
      before.GetLength(axis) == 0 && std::abs(side) < 2 * flatThickness * before.GetMaxLength();
    low[axis] = corner.GetAsDouble(axis);
    high[axis] = low[axis] + (staysFlat ? 0 : side);
  }
  vtkBoundingBox box;
  box.AddPoint(low);
  box.AddPoint(high);

  const QScopedValueRollback<bool> dragging(this->IsDragging, true);
  this->setBounds(box);
}

vtkBoundingBox pqLCSSamplingBoxWidget::bounds() const
{
  return { vtkSMUncheckedPropertyHelper(this->Bounds).GetDoubleArray().data() };
}

void pqLCSSamplingBoxWidget::setBounds(const vtkBoundingBox& box)
{
  if (box.IsValid())
  {
    double numbers[6];
    box.GetBounds(numbers);
    vtkSMUncheckedPropertyHelper(this->Bounds).Set(numbers, 6);
    Q_EMIT this->changeAvailable();
  }
}
