#ifndef pqLCSAutomaticDecorator_h
#define pqLCSAutomaticDecorator_h

#include <pqPropertyWidgetDecorator.h>

class QLabel;

/**
 * Says, under a property, what the filter made of it, where that is not what was set.
 *
 * \code{.xml}
 * <PropertyWidgetDecorator type="LCSAutomatic" array="Threshold" text="cut at %1"/>
 * \endcode
 *
 * The array is in the output's field data. Without a text it reads "used %1".
 */
class pqLCSAutomaticDecorator : public pqPropertyWidgetDecorator
{
  Q_OBJECT

public:
  pqLCSAutomaticDecorator(vtkPVXMLElement* config, pqPropertyWidget* parent);

private:
  void showUsedValue();
  QString usedValue() const;
  QString chosenValue() const;

  QLabel* Label;
};

#endif
