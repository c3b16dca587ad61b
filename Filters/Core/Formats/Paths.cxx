#include "Formats/Paths.h"

#include "Base/Error.h"
#include "Base/Words.h"

#include <algorithm>
#include <random>

namespace ridgelcs
{
namespace
{

/// Numbers that are padded to one width sort as text.
std::string withPaddedNumbers(const std::string& path)
{
  constexpr std::ptrdiff_t width = 24;
  std::string padded;
  for (auto at = path.begin(); at != path.end();)
  {
    const auto end = std::find_if_not(at, path.end(), isDigit);
    if (end == at)
    {
      padded += *at++;
      continue;
    }
    padded.append(std::max<std::ptrdiff_t>(width - (end - at), 0), '0').append(at, end);
    at = end;
  }
  return padded;
}

} // namespace

std::filesystem::path nativePath(const std::string& path)
{
  return std::filesystem::u8path(path);
}

std::string absolutePath(const std::string& path)
{
  return std::filesystem::absolute(nativePath(path)).u8string();
}

std::string fileNameOf(const std::string& path)
{
  return path.substr(path.find_last_of("/\\") + 1);
}

std::uintmax_t sizeOfFile(const std::string& path)
{
  std::error_code fault;
  const std::uintmax_t size = std::filesystem::file_size(nativePath(path), fault);
  if (fault)
  {
    throw Error("Cannot open ", path, ": ",
      std::filesystem::exists(nativePath(path), fault) ? "it is not a plain file."
                                                       : "there is no such file.");
  }
  return size;
}

std::string stampOf(const std::vector<std::string>& paths)
{
  std::string stamp;
  for (const std::string& path : paths)
  {
    std::error_code ignored;
    const auto written =
      std::filesystem::last_write_time(nativePath(path), ignored).time_since_epoch();
    stamp += text(path, " ", sizeOfFile(path), " ", static_cast<long long>(written.count()), " ");
  }
  return stamp;
}

std::vector<std::string> inNaturalOrder(std::vector<std::string> paths)
{
  if (paths.empty())
  {
    throw Error("File Name is empty. Name one file or more.");
  }
  std::vector<std::pair<std::string, std::string>> keyed;
  keyed.reserve(paths.size());
  for (const std::string& path : paths)
  {
    keyed.emplace_back(withPaddedNumbers(path), path);
  }
  std::sort(keyed.begin(), keyed.end());
  std::transform(
    keyed.begin(), keyed.end(), paths.begin(), [](const auto& pair) { return pair.second; });
  paths.erase(std::unique(paths.begin(), paths.end()), paths.end());
  return paths;
}

PendingFile::PendingFile(std::string target)
  : target_(std::move(target))
{
  if (target_.empty())
  {
    throw Error("File Name is empty. Name the file to write.");
  }
  partial_ = text(absolutePath(target_), ".", std::random_device()(), ".part");
}

PendingFile::~PendingFile()
{
  std::error_code ignored;
  std::filesystem::remove(nativePath(partial_), ignored);
}

void PendingFile::finish()
{
  std::error_code fault;
  std::filesystem::rename(nativePath(partial_), nativePath(target_), fault);
  if (fault)
  {
    throw Error("Cannot write ", target_, ": ", fault.message(), ".");
  }
}

} // namespace ridgelcs
