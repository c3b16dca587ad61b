#ifndef pqLCSProgressBehavior_h
#define pqLCSProgressBehavior_h

#include <QElapsedTimer>
#include <QList>
#include <QObject>
#include <QPointer>

class pqPipelineSource;
class pqProgressWidget;
class vtkObject;

/**
 * Gives the progress bar to the plugin's filters while they run, and lets its cross or Esc stop
 * them.
 *
 * Qt's events have to be processed for that, from inside the pipeline. So all those that could
 * start another update are held back: input, timers, and the painting of views.
 *
 * A remote server cannot be reached while it works, so this is only for the built-in one.
 */
class pqLCSProgressBehavior : public QObject
{
  Q_OBJECT

public:
  using QObject::QObject;

  void startup() const;
  void shutdown() {}

protected:
  bool eventFilter(QObject* target, QEvent* event) override;

private:
  void watch(pqPipelineSource* source);
  void onFilterEvent(vtkObject* algorithm, unsigned long event, void*);
  void begin();
  void showProgress();
  void end();
  bool asksToStop(QEvent* event) const;
  void stop();

  QList<QPointer<pqPipelineSource>> Watched;
  QList<pqPipelineSource*> Running; ///< One may run inside another, as its seeds.
  QList<QPointer<QWidget>> UnpaintedViews;
  QPointer<pqProgressWidget> Bar;
  QElapsedTimer Clock;
  bool WasAbortEnabled = false;
};

#endif
