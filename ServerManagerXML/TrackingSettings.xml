<ServerManagerConfiguration>
  <!-- Shared by LCSRidgeTracker and ScalarRidges. -->
  <ProxyGroup name="ridgelcs">
    <Proxy name="TrackingSettings" class="vtkLCSTrackingSettings">
      <IntVectorProperty name="ThresholdMode" label="Threshold Mode" command="SetThresholdMode"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Relative"/>
          <Entry value="2" text="Absolute"/>
          <Entry value="3" text="Stretch"/>
        </EnumerationDomain>
        <Documentation>
          How Threshold is read. Automatic: as a quantile of a sample of the flow. Stretch: as the
          factor exp(FTLE x T) by which neighbours part, such as 100; use it for one level in every
          frame. Relative: as a fraction of the largest value sampled. Absolute: as a value of the
          measure. An Automatic Surface is Smooth under the last two.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="Threshold" label="Threshold" command="SetThreshold"
        number_of_elements="1" default_values="0.9">
        <Documentation>
          How strong a ridge must be. By default it is a quantile: 0.9 keeps the ridges that
          reach about the highest tenth of the field. Raise it for fewer, stronger ridges. The field array
          Threshold gives the value at which they were cut.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="LCSAutomatic" array="Threshold" text="cut at %1"/>
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="Seeding" label="Seeding" command="SetSeeding"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Lines"/>
          <Entry value="2" text="Exhaustive"/>
        </EnumerationDomain>
        <Documentation>
          Where tracking starts. Lines searches Seed Lines squared lines along each axis, and
          misses a ridge that none crosses. Exhaustive tests every node. Automatic finds nearly
          all that Exhaustive does, at a cost that follows the ridges' area.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="SeedLines" label="Seed Lines" command="SetSeedLines"
        number_of_elements="1" default_values="8" panel_visibility="advanced">
        <Documentation>
          The square of this many seed lines run along each axis.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Seeding" value="1"/>
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="Surface" label="Surface" command="SetSurface"
        number_of_elements="1" default_values="3" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="3" text="Automatic"/>
          <Entry value="2" text="Crest"/>
          <Entry value="0" text="Smooth"/>
          <Entry value="1" text="Grid"/>
        </EnumerationDomain>
        <Documentation>
          Crest is the sheet on which the flow itself stretches most, however thin that is, with
          the FTLE on it. Smooth is the ridge of the field at the grid's nodes; it is quicker, but
          misses the thinnest and strongest ridges. Grid joins the nodes that are ridge points, in
          a staircase with no usable area. Automatic is Crest, but Smooth for a measure other than
          FTLE, under Smoothing, and under a Relative or Absolute threshold.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="LCSAutomatic" array="Surface"/>
        </Hints>
      </IntVectorProperty>

      <DoubleVectorProperty name="MinimumArea" label="Minimum Area" command="SetMinimumArea"
        number_of_elements="1" default_values="10" panel_visibility="advanced">
        <Documentation>
          Drops connected pieces of fewer grid cells than this.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Surface" value="1" inverse="1"/>
        </Hints>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="MinimumRepulsion" label="Minimum Repulsion" command="SetMinimumRepulsion"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <Documentation>
          Drops surface where the median NormalRepulsion of its neighbourhood is lower than
          this. A little above 1 removes the ridges that shear alone makes.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Smoothing" label="Smoothing" command="SetSmoothing"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <Documentation>
          The width, in cells, of a Gaussian that smooths the field before ridges are sought.
          Use 1 or 2 for noisy data. The output then has the unsmoothed values too.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Surface" value="2" inverse="1"/>
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="ComputeFlux" label="Compute Flux" command="SetComputeFlux"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>
          Adds the array Flux: the fluid's velocity along Normals, less the ridge's own as the
          start time moves on. It is 0 on a perfect barrier, and Integrate Variables gives the
          flux through the surface. It is only for FTLE.
        </Documentation>
      </IntVectorProperty>
    </Proxy>
  </ProxyGroup>
</ServerManagerConfiguration>
