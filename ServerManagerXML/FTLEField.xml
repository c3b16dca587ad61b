<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="FTLEField" label="FTLE Field" class="vtkFTLEField"
      executive="vtkPVLCSPipeline" base_proxygroup="ridgelcs" base_proxyname="FlowFilterBase">
      <Documentation short_help="Compute the dense FTLE field."
        long_help="Compute the finite-time Lyapunov exponent on a regular grid.">
        Computes the finite-time Lyapunov exponent (FTLE), or another Measure, at
        every node of a regular grid. Use it to see the field that LCS Ridge Tracker follows,
        most cheaply on a plane. Where there is no value, the array vtkValidPointMask is 0 and the
        nodes are blanked.
      </Documentation>

      <IntVectorProperty name="Direction" label="Direction" command="SetDirection" override="1"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Forward"/>
          <Entry value="1" text="Backward"/>
        </EnumerationDomain>
        <Documentation>
          Forward measures how fluid parts after the current time. Backward measures how it came
          together before.
        </Documentation>
      </IntVectorProperty>

      <PropertyGroup label="Measure">
        <Property name="Measure"/>
        <Property name="SeparationRatio"/>
      </PropertyGroup>

      <SubProxy command="SetGridSettings">
        <Proxy name="GridSettings" proxygroup="ridgelcs" proxyname="GridSettings"/>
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

      <Hints>
        <ShowInMenu category="LCS" icon=":/RidgeLCS/FTLEField.svg"/>
        <Visibility replace_input="2"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
