#ifndef pqLCSSamplingBoxWidget_h
#define pqLCSSamplingBoxWidget_h

#include <pqInteractivePropertyWidget.h>

#include <vtkBoundingBox.h>

/**
 * Edits the six numbers of a group's "Bounds" property, as text and as a box in the view.
 *
 * ParaView's own box widget edits a position, a rotation and a scale, which no script would want
 * to give for bounds.
 */
class pqLCSSamplingBoxWidget : public pqInteractivePropertyWidget
{
  Q_OBJECT

public:
  pqLCSSamplingBoxWidget(vtkSMProxy* filter, vtkSMPropertyGroup* group, QWidget* parent = nullptr);

protected Q_SLOTS:
  /// Moves the box to the numbers.
  void placeWidget() override;

private:
  /// Moves the numbers to the box.
  void followDrag();
  vtkBoundingBox bounds() const;
  void setBounds(const vtkBoundingBox& box);

  vtkSMProperty* Bounds;
  bool IsDragging = false;
};

#endif
