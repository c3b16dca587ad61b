<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="LCSRidgeTracker" label="LCS Ridge Tracker" class="vtkLCSRidgeTracker"
      executive="vtkPVLCSPipeline" base_proxygroup="ridgelcs" base_proxyname="FlowFilterBase">
      <Documentation short_help="Find Lagrangian coherent structures."
        long_help="Find the surfaces that repel or attract fluid most strongly.">
        Finds Lagrangian coherent structures as the ridges of the finite-time Lyapunov
        exponent (FTLE). Particles start at the current time, and only near ridges, so the
        cost follows the ridges' area and not the volume. The output is triangles, or
        polylines where the sampling grid is flat.
      </Documentation>

      <PropertyGroup label="Measure">
        <Property name="Measure"/>
        <Property name="SeparationRatio"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Surface" value="2" inverse="1"/>
        </Hints>
      </PropertyGroup>

      <SubProxy command="SetGridSettings">
        <Proxy name="GridSettings" proxygroup="ridgelcs" proxyname="TrackerGridSettings"/>
        <LinkProperties>
          <Property name="Input" with_property="Input"/>
        </LinkProperties>
        <ExposedProperties>
          <Property name="Resolution"/>
          <Property name="AxisResolution"/>
          <Property name="UseInputBounds"/>
          <Property name="SamplingBounds"/>
        </ExposedProperties>
      </SubProxy>

      <PropertyGroup label="Sampling Grid">
        <Property name="Resolution"/>
        <Property name="AxisResolution"/>
        <Property name="UseInputBounds"/>
      </PropertyGroup>

      <PropertyGroup label="Sampling Bounds" panel_widget="LCSSamplingBox">
        <Property name="SamplingBounds" function="Bounds"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="UseInputBounds" value="0"/>
        </Hints>
      </PropertyGroup>

      <SubProxy command="SetTrackingSettings">
        <Proxy name="TrackingSettings" proxygroup="ridgelcs" proxyname="TrackingSettings"/>
        <ExposedProperties>
          <Property name="ThresholdMode"/>
          <Property name="Threshold"/>
          <Property name="Seeding"/>
          <Property name="SeedLines"/>
          <Property name="Surface"/>
          <Property name="MinimumArea"/>
          <Property name="MinimumRepulsion"/>
          <Property name="Smoothing"/>
          <Property name="ComputeFlux"/>
        </ExposedProperties>
      </SubProxy>

      <PropertyGroup label="Tracking">
        <Property name="ThresholdMode"/>
        <Property name="Threshold"/>
        <Property name="Seeding"/>
        <Property name="SeedLines"/>
        <Property name="Surface"/>
        <Property name="MinimumArea"/>
        <Property name="MinimumRepulsion"/>
        <Property name="Smoothing"/>
        <Property name="ComputeFlux"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="LCS" icon=":/RidgeLCS/LCSRidgeTracker.svg"/>
        <!-- An input that is drawn as an outline stays, and frames the ridges. -->
        <Visibility replace_input="2"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
