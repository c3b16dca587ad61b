#include "Base/System.h"

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#else
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#endif
#ifdef __APPLE__
#include <mach/mach.h>
#endif

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>
#include <random>
#include <system_error>

namespace ridgelcs
{

#ifdef _WIN32

namespace
{

void requireSuccess(bool succeeded)
{
  if (!succeeded)
  {
    throw std::system_error(static_cast<int>(GetLastError()), std::system_category());
  }
}

class Handle
{
public:
  explicit Handle(HANDLE handle)
    : handle_(handle)
  {
    requireSuccess(handle != nullptr && handle != INVALID_HANDLE_VALUE);
  }
  ~Handle() { CloseHandle(handle_); }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  HANDLE get() const { return handle_; }

private:
  HANDLE handle_;
};

} // namespace

double availableMemory()
{
  MEMORYSTATUSEX status{};
  status.dwLength = sizeof(status);
  requireSuccess(GlobalMemoryStatusEx(&status));
  return static_cast<double>(
    std::min({ status.ullAvailPhys, status.ullAvailPageFile, status.ullAvailVirtual }));
}

std::string hostName()
{
  std::array<char, 256> host{};
  auto size = static_cast<DWORD>(host.size());
  GetComputerNameExA(ComputerNameDnsHostname, host.data(), &size);
  return host.data();
}

std::string defaultScratchFolder()
{
  return std::filesystem::temp_directory_path().u8string();
}

MappedCopy::MappedCopy(const void* data, std::size_t bytes, const std::string& folder)
  : bytes_(bytes)
{
  std::random_device random;
  const std::filesystem::path path =
    std::filesystem::u8path(folder) /
    ("ridgelcs-" + std::to_string(random()) + "-" + std::to_string(random()));
  const Handle file(CreateFileW(path.c_str(), GENERIC_READ | GENERIC_WRITE, 0, nullptr, CREATE_NEW,
    FILE_FLAG_DELETE_ON_CLOSE, nullptr));
  constexpr std::size_t mostAtOnce = 1 << 30;
  for (std::size_t done = 0; done < bytes;)
  {
    DWORD written = 0;
    requireSuccess(WriteFile(file.get(), static_cast<const char*>(data) + done,
      static_cast<DWORD>(std::min(bytes - done, mostAtOnce)), &written, nullptr));
    done += written;
  }
  // The view keeps the file alive after both handles are closed.
  const Handle section(CreateFileMappingW(file.get(), nullptr, PAGE_READONLY, 0, 0, nullptr));
  mapping_ = MapViewOfFile(section.get(), FILE_MAP_READ, 0, 0, 0);
  requireSuccess(mapping_ != nullptr);
}

MappedCopy::~MappedCopy()
{
  UnmapViewOfFile(mapping_);
}

void MappedCopy::prefetch() const
{
  WIN32_MEMORY_RANGE_ENTRY range{ mapping_, bytes_ };
  PrefetchVirtualMemory(GetCurrentProcess(), 1, &range, 0);
}

void MappedCopy::release() const
{
  // On pages that are not locked, this takes them out of the working set.
  VirtualUnlock(mapping_, bytes_);
}

#else // Linux and macOS

namespace
{

constexpr double unlimited = std::numeric_limits<double>::infinity();

double limitOn(int resource)
{
  rlimit limit{};
  const bool isLimited = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return isLimited ? static_cast<double>(limit.rlim_cur) : unlimited;
}

double installedMemory()
{
  return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
}

#ifdef __APPLE__

/// macOS enforces no limit of a process's own, and compresses idle pages to make room.
double roomInMemory()
{
  static const mach_port_t host = mach_host_self();
  vm_statistics64_data_t pages{};
  mach_msg_type_number_t count = HOST_VM_INFO64_COUNT;
  if (host_statistics64(host, HOST_VM_INFO64, reinterpret_cast<host_info64_t>(&pages), &count) !=
      KERN_SUCCESS)
  {
    return installedMemory() / 2;
  }
  return (static_cast<double>(pages.free_count) + pages.inactive_count) * sysconf(_SC_PAGESIZE);
}

#else

/// The number that follows a word in one of the kernel's files, or that opens the file.
std::optional<double> numberIn(const std::string& path, const std::string& after = {})
{
  std::ifstream file(path);
  for (std::string word; !after.empty() && file >> word && word != after;)
  {
  }
  double number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

struct CgroupFiles
{
  const char* marker; ///< Precedes the group's path in /proc/self/cgroup.
  const char* root;
  const char* limit;
  const char* unreclaimable; ///< In memory.stat.
};

/// A batch system may set the limit on any ancestor of the process's own group.
double roomInCgroups()
{
  constexpr std::array<CgroupFiles, 2> versions{ {
    { "0::", "/sys/fs/cgroup", "/memory.max", "anon" },
    { ":memory:", "/sys/fs/cgroup/memory", "/memory.limit_in_bytes", "total_rss" },
  } };
  double room = unlimited;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
  {
    for (const CgroupFiles& files : versions)
    {
      const std::size_t at = line.find(files.marker);
      std::string path = at == std::string::npos ? "" : line.substr(line.find('/', at)) + "/";
      for (; !path.empty(); path.pop_back())
      {
        const auto limit =
          path.back() == '/' ? numberIn(files.root + path + files.limit) : std::nullopt;
        if (limit)
        {
          const auto used = numberIn(files.root + path + "memory.stat", files.unreclaimable);
          room = std::min(room, *limit - used.value_or(0));
        }
      }
    }
  }
  return room;
}

double roomInMemory()
{
  const auto free = numberIn("/proc/meminfo", "MemAvailable:");
  const double mapped = 1024 * numberIn("/proc/self/status", "VmSize:").value_or(0);
  return std::min(
    { free ? 1024 * *free : installedMemory() / 2, roomInCgroups(), limitOn(RLIMIT_AS) - mapped });
}

#endif

void requireSuccess(bool succeeded)
{
  if (!succeeded)
  {
    throw std::system_error(errno, std::generic_category());
  }
}

class NamelessFile
{
public:
  explicit NamelessFile(const std::string& folder)
  {
#ifdef O_TMPFILE
    descriptor_ = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
#endif
    if (descriptor_ < 0)
    {
      // Network file systems cannot make a file without a name, so it loses its name at once.
      std::string path = folder + "/ridgelcs-XXXXXX";
      descriptor_ = mkstemp(path.data());
      requireSuccess(descriptor_ >= 0);
      unlink(path.c_str());
    }
  }
  ~NamelessFile()
  {
    close(descriptor_);
  }
  NamelessFile(const NamelessFile&) = delete;
  NamelessFile& operator=(const NamelessFile&) = delete;

  int descriptor() const
  {
    return descriptor_;
  }

private:
  int descriptor_ = -1;
};

} // namespace

double availableMemory()
{
  return std::max(0.0, roomInMemory());
}

std::string hostName()
{
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  return host.data();
}

std::string defaultScratchFolder()
{
  const char* temporary = std::getenv("TMPDIR");
  // Unlike /tmp, this is never a file system in RAM.
  return temporary && *temporary ? temporary : "/var/tmp";
}

MappedCopy::MappedCopy(const void* data, std::size_t bytes, const std::string& folder)
  : bytes_(bytes)
{
  // Writing past this limit would kill the process.
  if (static_cast<double>(bytes) > limitOn(RLIMIT_FSIZE))
  {
    throw std::system_error(EFBIG, std::generic_category());
  }
  const NamelessFile file(folder);
  for (std::size_t done = 0; done < bytes;)
  {
    const ssize_t written =
      write(file.descriptor(), static_cast<const char*>(data) + done, bytes - done);
    requireSuccess(written >= 0 || errno == EINTR);
    done += written > 0 ? written : 0;
  }
  // The mapping keeps the file alive after it is closed.
  mapping_ = mmap(nullptr, bytes, PROT_READ, MAP_SHARED, file.descriptor(), 0);
  requireSuccess(mapping_ != MAP_FAILED);
}

MappedCopy::~MappedCopy()
{
  munmap(mapping_, bytes_);
}

void MappedCopy::prefetch() const
{
  madvise(mapping_, bytes_, MADV_WILLNEED);
}

void MappedCopy::release() const
{
  madvise(mapping_, bytes_, MADV_DONTNEED);
}

#endif

} // namespace ridgelcs
