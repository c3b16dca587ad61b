<ServerManagerConfiguration>
  <!-- Shared by LCSRidgeTracker and FTLEField, through FlowFilterBase. -->
  <ProxyGroup name="ridgelcs">
    <Proxy name="FlowSettings" class="vtkLCSFlowSettings">
      <IntVectorProperty name="VelocityFrom" label="Velocity From" command="SetVelocityFrom"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Vector"/>
          <Entry value="1" text="Components"/>
        </EnumerationDomain>
        <Documentation>
          Whether velocity is one array (Vector) or an array for each axis (Components).
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="VelocityScale" label="Velocity Scale" command="SetVelocityScale"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <Documentation>
          Multiplies velocity, to reconcile its units with those of the mesh and of time. If
          times are file numbers and snapshots are 0.1 apart, use 0.1. 0 takes the factor from
          the units that the reader reports, and is 1 where it reports none.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="LCSAutomatic" array="VelocityScale"/>
        </Hints>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="MaximumSpeed" label="Maximum Speed" command="SetMaximumSpeed"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <Documentation>
          Nodes faster than this, before scaling, are missing: use it for a fill value such as
          -9999. 0 sets no limit. NaN, values past 1e30 and blanked nodes are always missing.
          Missing nodes are solid: velocity falls to zero there, and no particle starts in a
          cell that touches one.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ValidRange" label="Valid Range" command="SetValidRange"
        number_of_elements="2" default_values="1 1" panel_visibility="advanced">
        <Documentation>
          The least and the greatest value of Mask Array at which a node holds fluid. Other
          nodes are missing.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="FillGaps" label="Fill Gaps" command="SetFillGaps"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <Documentation>
          Holes of up to this many missing nodes are filled from their neighbours. It is meant
          for dropouts in measurements, not for bodies.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="KeepBaffles" label="Keep Baffles" command="SetKeepBaffles"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>
          Points that coincide are merged, so that a mesh is the same however it was split. With
          this, those whose velocities jump stay apart, and the faces between them are walls.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="IntegrationTime" label="Integration Time" command="SetIntegrationTime"
        number_of_elements="1" default_values="0">
        <Documentation>
          How long particles travel from the current time. A longer window gives sharper and
          more folded structures. 0 chooses from the middle snapshot: for Crest, until the fluid has
          stretched as far as in published pictures, and otherwise about five turnover times. That
          is at most half the series, and ends before most particles leave the data. The field
          array IntegrationTime says what was used.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="LCSAutomatic" array="IntegrationTime"/>
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="OutsideTimeRange" label="Outside Time Range" command="SetOutsideTimeRange"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Shorten"/>
          <Entry value="1" text="Error"/>
          <Entry value="2" text="Periodic"/>
          <Entry value="3" text="Hold"/>
        </EnumerationDomain>
        <Documentation>
          What happens when the window runs past the snapshots. Shorten warns and uses the time
          that there is. Error refuses. Periodic repeats the last Time Period. Hold freezes the
          end snapshot. Input without time steps is steady.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="TimePeriod" label="Time Period" command="SetTimePeriod"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <Documentation>
          The time after which the flow repeats. 0 is the span of the snapshots plus one
          interval, or the span itself if the first and last snapshots match.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="OutsideTimeRange" value="2"/>
        </Hints>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="StepSize" label="Step Size" command="SetStepSize"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <Documentation>
          The longest Runge-Kutta step, in units of time. Steps end on snapshots, between which
          velocity is linear in time. 0 chooses it from the data.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="LCSAutomatic" array="StepSize"/>
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="LeavingParticles" label="Leaving Particles" command="SetLeavingParticles"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Extrapolate"/>
          <Entry value="1" text="Stop"/>
          <Entry value="2" text="Discard"/>
        </EnumerationDomain>
        <Documentation>
          What becomes of a particle that flows out of the data. Extrapolate keeps the velocity
          with which it left. Stop halts it there. Discard makes the nodes that depend on it
          invalid. The array LeftDomain marks what rests on such particles.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="ClosedBoundaries" label="Closed Boundaries" command="SetClosedBoundaries"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>
          Nothing leaves: particles slide along every boundary that is not periodic. Set it for a
          tank or a cavity, whose walls can leak by errors of interpolation.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Geometry" label="Geometry" command="SetGeometry"
        number_of_elements="1" default_values="3" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Cartesian"/>
          <Entry value="1" text="Axisymmetric"/>
          <Entry value="2" text="Geographic"/>
          <Entry value="3" text="Automatic"/>
        </EnumerationDomain>
        <Documentation>
          What the coordinates mean. Axisymmetric revolves a half-plane or a wedge, swirl
          included, and gives a result in 3D. Geographic takes x and y as degrees east and north
          and velocity in metres per unit of time, and measures horizontal stretching on a
          sphere of 6371 km. Automatic is Geographic where NetCDF Flow Reader gives degrees, and
          otherwise Cartesian.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="LCSAutomatic" array="Geometry"/>
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="SymmetryAxis" label="Symmetry Axis" command="SetSymmetryAxis"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="X"/>
          <Entry value="1" text="Y"/>
          <Entry value="2" text="Z"/>
        </EnumerationDomain>
        <Documentation>
          The axis about which an axisymmetric flow is revolved.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Geometry" value="1"/>
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="VelocityAxes" label="Velocity Axes" command="SetVelocityAxes"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="EastNorth"/>
          <Entry value="1" text="Grid"/>
        </EnumerationDomain>
        <Documentation>
          Whether geographic components point east and north, or along a curvilinear grid's own
          axes, as many ocean models store them. NetCDF Flow Reader has turned them already.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Geometry" value="2"/>
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="Periodic" label="Periodic" command="SetPeriodic"
        number_of_elements="3" default_values="0 0 0" panel_visibility="advanced">
        <Documentation>
          1 for each of x, y and z along which the flow repeats: a particle that leaves by one
          face comes back by the opposite one.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="Period" label="Period" command="SetPeriod"
        number_of_elements="3" default_values="0 0 0" panel_visibility="advanced">
        <Documentation>
          The period along each periodic axis. 0 is the extent of the data. Give the period
          where the last plane of nodes does not repeat the first.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="Measure" label="Measure" command="SetMeasure"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="FTLE"/>
          <Entry value="1" text="FSLE"/>
          <Entry value="2" text="PathLength"/>
        </EnumerationDomain>
        <Documentation>
          The field whose ridges are the structures. FTLE is the logarithm of the largest
          stretch over the Integration Time. FSLE is the logarithm of Separation Ratio over the
          time at which the largest stretch first reaches that ratio, or 0 if it never does.
          PathLength is the distance that a particle travels within the data.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="SeparationRatio" label="Separation Ratio" command="SetSeparationRatio"
        number_of_elements="1" default_values="10" panel_visibility="advanced">
        <Documentation>
          The stretch that FSLE waits for. It must be above 1.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Measure" value="1"/>
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="Threads" label="Threads" command="SetThreads"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <Documentation>
          The threads of each rank. 0 leaves the choice to OpenMP, which heeds OMP_NUM_THREADS.
          The result does not depend on it.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="MemoryLimit" label="Memory Limit" command="SetMemoryLimit"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <Documentation>
          Megabytes for the snapshots on each rank: velocity, and a moving mesh's points. A
          window that needs more goes to Scratch Folder. 0 is half of the free memory, within
          any cgroup limit, shared among the ranks of a node. The result does not depend on it.
        </Documentation>
      </DoubleVectorProperty>

      <!-- For ridgelcs-batch, which shares it among its groups. No filter exposes it. -->
      <DoubleVectorProperty name="AvailableMemory" command="GetAvailableMemory"
        information_only="1" number_of_elements="1" default_values="0"/>

      <StringVectorProperty name="ScratchFolder" label="Scratch Folder" command="SetScratchFolder"
        number_of_elements="1" default_values="" panel_visibility="advanced">
        <FileListDomain name="folder" optional="1"/>
        <Documentation>
          Where snapshots past Memory Limit go. Left empty, it is TMPDIR, or else a temporary
          folder on disk. The files never outlive the process.
        </Documentation>
        <Hints>
          <UseDirectoryName/>
        </Hints>
      </StringVectorProperty>

      <IntVectorProperty name="Distribution" label="Distribution" command="SetDistribution"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Replicate"/>
          <Entry value="2" text="Partition"/>
        </EnumerationDomain>
        <Documentation>
          How MPI ranks share the job. Replicate gives every rank all the velocity and shares
          out the work. Partition gives each rank a piece of the mesh and passes particles on,
          so the case need not fit one node. Automatic chooses by memory. The result does not
          depend on it.
        </Documentation>
      </IntVectorProperty>
    </Proxy>
  </ProxyGroup>
</ServerManagerConfiguration>
