#pragma once

#include "Formats/FlowFiles.h"

#include <memory>

namespace ridgelcs::piv
{

/// The properties of the same names, documented in ServerManagerXML/PIVReader.xml.
struct Settings
{
  double frameInterval = 0;
  bool flipV = false;
};

/// A frame for each file, in natural order, with velocity in the positions' lengths a second. Only
/// the first file is read until another is asked for.
std::unique_ptr<FlowFiles> openSeries(
  const std::vector<std::string>& paths, const Settings& settings);

/// Whether the file starts with a header that names the columns of a field of vectors.
bool looksLikeVectors(const std::string& path);

} // namespace ridgelcs::piv
