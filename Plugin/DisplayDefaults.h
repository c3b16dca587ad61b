#pragma once

class vtkSMPVRepresentationProxy;
class vtkSMProxy;

namespace ridgelcs
{

/// If it shows one of the plugin's filters, makes curves and thin fields easy to see, and hides
/// solids.
void chooseDisplayDefaults(vtkSMProxy& display);

/// Colours it by its input's active scalars, unless it is coloured by an array already.
void colourByScalars(vtkSMPVRepresentationProxy& display);

/// Chooses the defaults of each new display, but for those of a state file.
void offerDisplayDefaults();

} // namespace ridgelcs
