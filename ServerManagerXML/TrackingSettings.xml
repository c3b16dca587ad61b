<ServerManagerConfiguration>
  <!-- Shared by LCSRidgeTracker and ScalarRidges. -->
  <ProxyGroup name="ridgelcs">
    <Proxy name="TrackingSettings" class="vtkLCSTrackingSettings">
      <IntVectorProperty name="ThresholdMode" label="Threshold Mode" command="SetThresholdMode"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Relative"/>
          <Entry value="2" text="Absolute"/>
          <Entry value="3" text="Stretch"/>
        </EnumerationDomain>
        <Documentation>
          How Threshold is read, against a sample of the field on lines through the box.
          Automatic: that quantile of the sample, but at least half of its 0.995 quantile.
          For a field that lies below zero, that half is counted from its least value.
          Relative: that fraction of the sample's largest value, which grows with Resolution.
          Absolute: a value of the field, the same in every frame.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="Threshold" label="Threshold" command="SetThreshold"
        number_of_elements="1" default_values="0.9">
        <Documentation>
          Ridges are followed only where the field is at least this high. By default it is a
          quantile: 0.9 keeps the ridges in about the highest tenth of the field. Raise it for
          fewer, stronger ridges. The field array Threshold gives the value that was used.
        </Documentation>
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
          Smooth gives one oriented sheet for each ridge, with vertices between the nodes: use
          it to measure and to publish. Grid joins the nodes that are ridge points, which is
          quicker but gives a staircase with no usable area.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="MinimumArea" label="Minimum Area" command="SetMinimumArea"
        number_of_elements="1" default_values="10" panel_visibility="advanced">
        <Documentation>
          Drops connected pieces of fewer grid cells than this.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Surface" value="0"/>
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
          Use 1 or 2 for noisy data.
        </Documentation>
      </DoubleVectorProperty>
    </Proxy>
  </ProxyGroup>
</ServerManagerConfiguration>
