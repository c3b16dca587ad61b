#include "pqLCSProgressBehavior.h"

#include "pqLCSStoppedFilter.h"

#include <pqAnimationManager.h>
#include <pqCoreUtilities.h>
#include <pqPVApplicationCore.h>
#include <pqPipelineSource.h>
#include <pqProgressManager.h>
#include <pqProgressWidget.h>
#include <pqServerManagerModel.h>
#include <vtkAlgorithm.h>
#include <vtkCommand.h>
#include <vtkExecutive.h>
#include <vtkSMProxy.h>

#include <QApplication>
#include <QKeyEvent>
#include <QToolButton>

#include <algorithm>
#include <utility>

namespace
{

vtkAlgorithm* algorithmOf(pqPipelineSource* source)
{
  return source ? vtkAlgorithm::SafeDownCast(source->getProxy()->GetClientSideObject()) : nullptr;
}

pqProgressManager* progressManager()
{
  return pqApplicationCore::instance()->getProgressManager();
}

/// An animation that is played or saved has its own buttons, which it heeds between frames.
bool isAnimating()
{
  const pqPVApplicationCore* core = pqPVApplicationCore::instance();
  return QApplication::activeModalWidget() ||
         (core && core->animationManager()->animationPlaying());
}

} // namespace

void pqLCSProgressBehavior::startup() const
{
  pqServerManagerModel* model = pqApplicationCore::instance()->getServerManagerModel();
  connect(model, &pqServerManagerModel::sourceAdded, this, &pqLCSProgressBehavior::watch);
}

void pqLCSProgressBehavior::watch(pqPipelineSource* source)
{
  vtkAlgorithm* algorithm = algorithmOf(source);
  if (algorithm && algorithm->GetExecutive()->IsA("vtkPVLCSPipeline"))
  {
    this->Watched.removeAll(nullptr);
    this->Watched.append(source);
    for (const auto event :
      { vtkCommand::StartEvent, vtkCommand::ProgressEvent, vtkCommand::EndEvent })
    {
      algorithm->AddObserver(event, this, &pqLCSProgressBehavior::onFilterEvent);
    }
  }
}

void pqLCSProgressBehavior::onFilterEvent(vtkObject* algorithm, unsigned long event, void*)
{
  const auto source = std::find_if(this->Watched.cbegin(), this->Watched.cend(),
    [algorithm](pqPipelineSource* watched) { return algorithmOf(watched) == algorithm; });
  if (source == this->Watched.cend())
  {
    return;
  }
  if (event == vtkCommand::StartEvent)
  {
    this->Running.append(*source);
    if (this->Running.size() == 1)
    {
      this->begin();
    }
  }
  else if (event == vtkCommand::ProgressEvent)
  {
    this->showProgress();
  }
  else if (this->Running.removeOne(*source) && this->Running.isEmpty())
  {
    this->end();
  }
}

void pqLCSProgressBehavior::begin()
{
  this->Clock.start();
  QWidget* window = pqCoreUtilities::mainWidget();
  this->Bar = window && !isAnimating() ? window->findChild<pqProgressWidget*>() : nullptr;
  if (!this->Bar)
  {
    return;
  }
  // The lock keeps the readers off the bar.
  progressManager()->lockProgress(this);
  this->WasAbortEnabled = this->Bar->abortButton()->isEnabled();
  this->Bar->enableAbort(true);
  QApplication::instance()->installEventFilter(this);
}

void pqLCSProgressBehavior::showProgress()
{
  constexpr qint64 tooShortToStop = 300; // Milliseconds.
  if (!this->Bar || this->Running.isEmpty() || !this->Clock.hasExpired(tooShortToStop))
  {
    return;
  }
  pqPipelineSource* source = this->Running.last();
  this->Bar->setProgress(tr("%1, %2 s").arg(source->getSMName()).arg(this->Clock.elapsed() / 1000),
    static_cast<int>(100 * algorithmOf(source)->GetProgress()));
  QApplication::processEvents();
}

void pqLCSProgressBehavior::end()
{
  QApplication::instance()->removeEventFilter(this);
  progressManager()->unlockProgress(this);
  if (this->Bar)
  {
    this->Bar->enableAbort(this->WasAbortEnabled);
  }
  for (QWidget* view : std::exchange(this->UnpaintedViews, {}))
  {
    if (view)
    {
      view->update();
    }
  }
}

bool pqLCSProgressBehavior::eventFilter(QObject* target, QEvent* event)
{
  if (this->asksToStop(event))
  {
    this->stop();
    return true;
  }
  switch (event->type())
  {
    case QEvent::Paint:
      if (target->inherits("QOpenGLWidget"))
      {
        this->UnpaintedViews.append(qobject_cast<QWidget*>(target));
        return true;
      }
      return false;
    case QEvent::Close:
    case QEvent::Drop:
      event->ignore();
      return true;
    case QEvent::Shortcut:
    case QEvent::Timer:
      return true;
    default:
      return dynamic_cast<QInputEvent*>(event) != nullptr;
  }
}

bool pqLCSProgressBehavior::asksToStop(QEvent* event) const
{
  if (const auto* key = dynamic_cast<QKeyEvent*>(event))
  {
    return key->key() == Qt::Key_Escape && event->type() != QEvent::KeyRelease;
  }
  if (event->type() != QEvent::MouseButtonPress || !this->Bar)
  {
    return false;
  }
  const QToolButton* cross = this->Bar->abortButton();
  return cross->rect().contains(cross->mapFromGlobal(QCursor::pos()));
}

void pqLCSProgressBehavior::stop()
{
  for (pqPipelineSource* source : std::as_const(this->Running))
  {
    if (!algorithmOf(source)->GetAbortExecute())
    {
      new pqLCSStoppedFilter(source); // The source owns it.
    }
  }
}
