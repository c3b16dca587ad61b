<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="ScalarRidges" label="Scalar Ridges" class="vtkScalarRidges"
      executive="vtkPVLCSPipeline">
      <Documentation short_help="Find the ridges of a scalar."
        long_help="Find the surfaces on which a scalar peaks.">
        Tracks the ridges of any stored scalar at the current time, as LCS Ridge Tracker does
        for FTLE. The output keeps the scalar's name.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <InputArrayDomain name="scalars" attribute_type="any-except-field"
          number_of_components="1"/>
        <Documentation>
          A scalar on any mesh, or on any composite of meshes.
        </Documentation>
      </InputProperty>

      <StringVectorProperty name="Scalars" label="Scalars" command="SetInputArrayToProcess"
        number_of_elements="5" element_types="int int int int str"
        default_values="0;0;0;0;Automatic" default_values_delimiter=";">
        <ArrayListDomain name="array_list" input_domain_name="scalars" none_string="Automatic">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The array whose ridges are sought. Automatic takes the active scalars, or else the
          only ones.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="LCSAutomatic" array="InputArray"/>
        </Hints>
      </StringVectorProperty>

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

      <SubProxy command="SetTrackingSettings">
        <Proxy name="TrackingSettings" proxygroup="ridgelcs" proxyname="ScalarTrackingSettings"/>
        <ExposedProperties>
          <Property name="ThresholdMode"/>
          <Property name="Threshold"/>
          <Property name="Seeding"/>
          <Property name="SeedLines"/>
          <Property name="Surface"/>
          <Property name="MinimumArea"/>
          <Property name="Smoothing"/>
        </ExposedProperties>
      </SubProxy>

      <PropertyGroup label="Tracking">
        <Property name="ThresholdMode"/>
        <Property name="Threshold"/>
        <Property name="Seeding"/>
        <Property name="SeedLines"/>
        <Property name="Surface"/>
        <Property name="MinimumArea"/>
        <Property name="Smoothing"/>
      </PropertyGroup>

      <IntVectorProperty name="Threads" label="Threads" command="SetThreads"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <Documentation>
          The threads of each rank. 0 leaves the choice to OpenMP, which heeds OMP_NUM_THREADS.
          The result does not depend on it.
        </Documentation>
      </IntVectorProperty>

      <PropertyGroup label="Resources">
        <Property name="Threads"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="LCS" icon=":/RidgeLCS/ScalarRidges.svg"/>
        <!-- An input that is drawn as an outline stays, and frames the ridges. -->
        <Visibility replace_input="2"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
