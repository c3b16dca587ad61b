#include "Measures/Sample.h"

#include "Base/Error.h"

namespace ridgelcs
{

std::string NoiseFloor::warningOfUnresolved() const
{
  return text("Neighbouring particles end too close together to be told apart, as in a sink. Where "
              "FTLE is below ",
    roughly(leastResolved),
    " it is rounding, and the true value may be lower. Shorten Integration Time.");
}

} // namespace ridgelcs
