"""Puts snapshots into the pipeline, from memory or from files."""

import numpy as np
from paraview import servermanager, simple
from vtkmodules.vtkIOXML import vtkXMLDataSetWriter, vtkXMLMultiBlockDataWriter

from support import flows, meshes
from support.memory_source import MemorySource

EXTENSIONS = {
    "vtkImageData": "vti",
    "vtkRectilinearGrid": "vtr",
    "vtkStructuredGrid": "vts",
    "vtkUnstructuredGrid": "vtu",
    "vtkPolyData": "vtp",
    "vtkMultiBlockDataSet": "vtm",
}
GYRE_BOX, FLAT_GYRE_BOX = [0, 2, 0, 1, 0, 1], [0, 2, 0, 1, 0, 0]


def series(snapshot, times):
    """A source of snapshot(time); with no times, it is steady."""
    source, memory = servermanager.sources.Relay(no_update=True), MemorySource(snapshot, times)
    source.GetClientSideObject().SetInputConnection(memory.GetOutputPort())
    source.UpdatePipelineInformation()
    servermanager.ParaViewPipelineController().RegisterPipelineProxy(source)
    return source


def steady(data):
    return series(lambda _: data, [])


def flowing(mesh, flow, times=()):
    return series(lambda time: meshes.sampled(mesh, flow, time), times)


def saddle(mesh=None):
    return flowing(mesh or meshes.image(meshes.CUBE, 4), flows.saddle, flows.SADDLE_TIMES)


def flat_gyre(flow=flows.double_gyre):
    return flowing(meshes.image(FLAT_GYRE_BOX, [64, 32, 0]), flow, np.arange(21))


def reads(source):
    """The times that a source from memory has served; the list may be cleared."""
    return source.GetClientSideObject().GetInputAlgorithm().reads


def write_series(folder, snapshot, times):
    """Writes 0.vti, 1.vti, ... (or whatever suits the data) and returns their .pvd."""
    folder.mkdir(exist_ok=True)
    entries = []
    for index, time in enumerate(times):
        data = snapshot(time)
        name = f"{index}.{EXTENSIONS[data.GetClassName()]}"
        writer = vtkXMLDataSetWriter() if data.IsA("vtkDataSet") else vtkXMLMultiBlockDataWriter()
        writer.SetDataModeToBinary()
        writer.SetInputDataObject(data)
        writer.SetFileName(str(folder / name))
        assert writer.Write()
        entries.append(f'<DataSet file="{name}" timestep="{time:.17g}"/>')
    index = folder / "series.pvd"
    index.write_text(
        "\n".join(['<VTKFile type="Collection"><Collection>', *entries, "</Collection></VTKFile>"])
    )
    return index


def cut_short(path):
    """Also takes the field data out of the series. On a file that it cannot parse, VTK's reader
    walks the freed field data of the last one, and now and then crashes."""
    for file in path.parent.glob(f"*{path.suffix}"):
        before, found, rest = file.read_bytes().partition(b"<FieldData>")
        if found:
            file.write_bytes(before + rest.partition(b"</FieldData>")[2])
    content = path.read_bytes()
    path.write_bytes(content[: len(content) // 2])


def opened(path):
    return simple.OpenDataFile(str(path))
