#include "Base/Spillable.h"

#include "Base/Error.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

namespace ridgelcs
{
namespace
{

std::string folderOrDefault(const std::string& folder)
{
  if (!folder.empty())
  {
    return folder;
  }
  const char* temporary = std::getenv("TMPDIR");
  // Unlike /tmp, this is never a file system in RAM.
  return temporary && *temporary ? temporary : "/var/tmp";
}

class ScratchFile
{
public:
  explicit ScratchFile(const std::string& folder)
    : folder_(folderOrDefault(folder))
  {
#ifdef O_TMPFILE
    descriptor_ = open(folder_.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
#endif
    if (descriptor_ < 0)
    {
      // Network file systems cannot make a file without a name, so it loses its name at once.
      std::string path = folder_ + "/ridgelcs-XXXXXX";
      descriptor_ = mkstemp(path.data());
      check(descriptor_ >= 0, errno);
      unlink(path.c_str());
    }
  }
  ~ScratchFile()
  {
    close(descriptor_);
  }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;

  void append(const void* data, std::size_t bytes)
  {
    // Writing past this limit would kill the process.
    rlimit limit{};
    check(getrlimit(RLIMIT_FSIZE, &limit) != 0 || size_ + bytes <= limit.rlim_cur, EFBIG);
    for (std::size_t done = 0; done < bytes;)
    {
      const ssize_t written =
        write(descriptor_, static_cast<const char*>(data) + done, bytes - done);
      check(written >= 0 || errno == EINTR, errno);
      done += written > 0 ? written : 0;
    }
    size_ += bytes;
  }

  /// The mapping keeps the file alive after it is closed.
  void* map() const
  {
    void* mapping = mmap(nullptr, size_, PROT_READ, MAP_SHARED, descriptor_, 0);
    check(mapping != MAP_FAILED, errno);
    return mapping;
  }

private:
  void check(bool succeeded, int cause) const
  {
    if (!succeeded)
    {
      throw Error("The snapshots do not fit the Memory Limit, and cannot be written to the scratch "
                  "folder ",
        folder_, ": ", std::strerror(cause),
        ". Set Scratch Folder to one on a disk with space, or raise Memory Limit.");
    }
  }

  std::string folder_;
  int descriptor_ = -1;
  std::size_t size_ = 0;
};

} // namespace

void* Spillable::moveToDisk(const void* data, const std::string& scratchFolder)
{
  ScratchFile file(scratchFolder);
  file.append(data, bytes_);
  return mapping_ = file.map();
}

Spillable::~Spillable()
{
  if (isOnDisk())
  {
    munmap(mapping_, bytes_);
  }
}

void Spillable::prefetch() const
{
  if (isOnDisk())
  {
    madvise(mapping_, bytes_, MADV_WILLNEED);
  }
}

void Spillable::release() const
{
  if (isOnDisk())
  {
    madvise(mapping_, bytes_, MADV_DONTNEED);
  }
}

} // namespace ridgelcs
