"""A user's script for version 1.0. It must run unchanged on every later version.

state-1.0.pvsm is the session that it makes, as version 1.0 saved it.
"""

from paraview import simple

gyre = simple.AnalyticFlow(
    registrationName="gyre",
    Flow="Double Gyre",
    Resolution=100,
    EndTime=10,
    NumberOfTimeSteps=11,
    Epsilon=0,
    Period=5,
)
grid = {
    "UseInputBounds": 0,
    "SamplingBounds": [0.71, 1.31, 0.2, 0.5, 0, 0],
    "Resolution": 60,
    "AxisResolution": [0, 20, 0],
}
flow = {"Velocity": ["POINTS", "velocity"], "IntegrationTime": 5, "StepSize": 0.1, **grid}
tracking = {"ThresholdMode": "Relative", "Threshold": 0.7, "MinimumArea": 2}

tracker = simple.LCSRidgeTracker(registrationName="tracker", Input=gyre, **flow, **tracking)
field = simple.FTLEField(registrationName="field", Input=gyre, **flow)
ridges = simple.ScalarRidges(
    registrationName="ridges",
    Input=field,
    Scalars=["POINTS", "FTLE"],
    Resolution=60,
    Threads=1,
    **tracking,
)

# Never run: it holds every other property, each away from its default.
simple.LCSRidgeTracker(
    registrationName="every property",
    Input=gyre,
    VelocityFrom="Components",
    VelocityX=["POINTS", "u"],
    VelocityY=["CELLS", "v"],
    VelocityZ=["POINTS", "w"],
    VelocityScale=2,
    MaximumSpeed=3,
    MaskArray=["POINTS", "flag"],
    ValidRange=[4, 5],
    FillGaps=6,
    Direction="Both",
    OutsideTimeRange="Hold",
    TimePeriod=7,
    LeavingParticles="Discard",
    Periodic=[1, 0, 1],
    Period=[8, 0, 9],
    Geometry="Geographic",
    SymmetryAxis="Z",
    VelocityAxes="Grid",
    Measure="FSLE",
    SeparationRatio=11,
    Threads=12,
    MemoryLimit=13,
    ScratchFolder="scratch",
    Distribution="Partition",
    ThresholdMode="Absolute",
    Seeding="Exhaustive",
    SeedLines=14,
    Surface="Grid",
    MinimumRepulsion=15,
    Smoothing=16,
)
