"""The defaults that a proxy takes from its data, such as which arrays a reader loads.

ParaView leaves them out when every rank runs the script, since the ranks might disagree."""

from collections.abc import Collection
from typing import Any

from paraview import servermanager
from ranks import Ranks, is_symmetric


def take_domain_defaults(proxy: Any, given: Collection[str] = ()) -> None:
    """Gives a new proxy the first rank's, as it has without --groups. It is collective."""
    if not is_symmetric():
        return
    for key, values in Ranks().from_first(domain_defaults, proxy.SMProxy, given).items():
        target = proxy.SMProxy.GetProperty(key)
        target.SetNumberOfElements(len(values))
        for index, value in enumerate(values):
            target.SetElement(index, value)
    proxy.SMProxy.UpdateVTKObjects()


def domain_defaults(proxy: Any, given: Collection[str]) -> dict[str, list[Any]]:
    found = {}
    iterator = servermanager.PropertyIterator(proxy)
    for each in iterator:
        is_settable = each.IsA("vtkSMVectorProperty") and not each.GetInformationOnly()
        if is_settable and iterator.GetKey() not in given and reset_to_domain(each):
            found[iterator.GetKey()] = list(map(each.GetElement, range(each.GetNumberOfElements())))
    return found


def reset_to_domain(target: Any) -> bool:
    """False if none of the property's domains has a default."""
    domains = target.NewDomainIterator()
    domains.Begin()
    while not domains.IsAtEnd():
        if domains.GetDomain().SetDefaultValues(target, False):
            return True
        domains.Next()
    return False
