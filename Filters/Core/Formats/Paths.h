#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace ridgelcs
{

/// Paths are UTF-8, as in VTK. Windows would take a plain string to be in its own code page.
std::filesystem::path nativePath(const std::string& path);

std::string absolutePath(const std::string& path);

/// A path's last part, for messages.
std::string fileNameOf(const std::string& path);

/// Throws an Error unless it is a plain file: a pipe or a device could be read for ever.
std::uintmax_t sizeOfFile(const std::string& path);

/// Differs once any of the files has been written again.
std::string stampOf(const std::vector<std::string>& paths);

/// With f2 before f10, and each path once. Throws an Error if there is none.
std::vector<std::string> inNaturalOrder(std::vector<std::string> paths);

/// A file that takes its name only once it is whole, so that a failure leaves an older one alone.
class PendingFile
{
public:
  explicit PendingFile(std::string target);
  ~PendingFile();
  PendingFile(const PendingFile&) = delete;
  void operator=(const PendingFile&) = delete;

  /// Where to write meanwhile.
  const std::string& path() const { return partial_; }
  const std::string& target() const { return target_; }
  void finish();

private:
  std::string target_;
  std::string partial_;
};

} // namespace ridgelcs
