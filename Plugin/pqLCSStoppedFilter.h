#ifndef pqLCSStoppedFilter_h
#define pqLCSStoppedFilter_h

#include <QObject>
#include <QTimer>

class pqPipelineSource;

/**
 * Stops a running filter, and holds it stopped until it is applied or changed: VTK would run it
 * again for each view that asks. It belongs to the filter, and deletes itself.
 */
class pqLCSStoppedFilter : public QObject
{
  Q_OBJECT

public:
  explicit pqLCSStoppedFilter(pqPipelineSource* filter);

private:
  void awaitApply();
  void resume();
  void finishFirstDisplay();

  pqPipelineSource* Filter;
  bool WasNeverShown;
  QTimer AfterApply;
  unsigned long Observer;
};

#endif
