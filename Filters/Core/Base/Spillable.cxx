#include "Base/Spillable.h"

#include "Base/Error.h"

#include <system_error>

namespace ridgelcs
{

const void* Spillable::moveToDisk(const void* data, const std::string& scratchFolder)
{
  const std::string folder = scratchFolder.empty() ? defaultScratchFolder() : scratchFolder;
  try
  {
    return onDisk_.emplace(data, bytes_, folder).data();
  }
  catch (const std::system_error& fault)
  {
    throw Error("The snapshots do not fit the Memory Limit, and cannot be written to the scratch "
                "folder ",
      folder, ": ", fault.code().message(),
      ". Set Scratch Folder to one on a disk with space, or raise Memory Limit.");
  }
}

void Spillable::prefetch() const
{
  if (onDisk_)
  {
    onDisk_->prefetch();
  }
}

void Spillable::release() const
{
  if (onDisk_)
  {
    onDisk_->release();
  }
}

} // namespace ridgelcs
