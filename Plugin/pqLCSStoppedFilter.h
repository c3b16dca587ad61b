#ifndef pqLCSStoppedFilter_h
#define pqLCSStoppedFilter_h

#include <QObject>
#include <QTimer>

class pqPipelineSource;
class pqProxy;
class vtkObject;

/**
 * Stops a running filter, and holds it stopped until it is changed, or applied while it is
 * selected: VTK would run it again for each view that asks. It belongs to the filter, and deletes
 * itself.
 */
class pqLCSStoppedFilter : public QObject
{
  Q_OBJECT

public:
  explicit pqLCSStoppedFilter(pqPipelineSource* filter);
  ~pqLCSStoppedFilter() override;

private:
  void offerApply();
  void onApplied(pqProxy* applied);
  void onPropertyModified(vtkObject*, unsigned long, void* name);
  void resume();
  void finishFirstDisplay();

  pqPipelineSource* Filter;
  bool WasNeverShown;
  bool IsStopped = true;
  QTimer AfterApply;
  unsigned long Observer;
};

#endif
