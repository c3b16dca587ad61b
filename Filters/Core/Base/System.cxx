#include "Base/System.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <limits>
#include <optional>

namespace ridgelcs
{
namespace
{

constexpr double unlimited = std::numeric_limits<double>::infinity();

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

double roomInAddressSpace()
{
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
  {
    return unlimited;
  }
  return static_cast<double>(limit.rlim_cur) -
         1024 * numberIn("/proc/self/status", "VmSize:").value_or(0);
}

} // namespace

double availableMemory()
{
  const double installed = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  const double free = 1024 * numberIn("/proc/meminfo", "MemAvailable:").value_or(installed / 2048);
  return std::max(0.0, std::min({ free, roomInCgroups(), roomInAddressSpace() }));
}

std::string hostName()
{
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  return host.data();
}

} // namespace ridgelcs
