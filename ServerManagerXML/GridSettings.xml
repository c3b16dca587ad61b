<ServerManagerConfiguration>
  <!-- Shared by all three filters. -->
  <ProxyGroup name="ridgelcs">
    <Proxy name="GridSettings" class="vtkLCSGridSettings">
      <!-- The filter's own input, from which SamplingBounds takes its default. -->
      <InputProperty name="Input" is_internal="1"/>

      <IntVectorProperty name="Resolution" label="Resolution" command="SetResolution"
        number_of_elements="1" default_values="128">
        <Documentation>
          The cells of the sampling grid on the longest side of the box; the other sides get
          cells of about the same size. It is independent of the input's mesh. Doubling it costs
          about four times as much for ridges, and eight times for a dense field in 3D.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="LCSAutomatic" array="Resolution"/>
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="AxisResolution" label="Axis Resolution" command="SetAxisResolution"
        number_of_elements="3" default_values="0 0 0" panel_visibility="advanced">
        <Documentation>
          Where not 0, the cells on that axis, whatever Resolution says. Use it for thin slabs
          and for ocean depth.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="UseInputBounds" label="Use Input Bounds" command="SetUseInputBounds"
        number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>
          Search all of the input. Turn it off to search only Sampling Bounds. Geographic input
          is searched at its shallowest level.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="SamplingBounds" label="Sampling Bounds" command="SetSamplingBounds"
        number_of_elements="6" default_values="0 1 0 1 0 1">
        <BoundsDomain name="bounds">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </BoundsDomain>
        <Documentation>
          The box that is searched, as the least and greatest x, y and z. A side of no thickness
          makes it a plane, in which ridges are curves. Particles still travel through all of
          the data.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="UseInputBounds" value="0"/>
        </Hints>
      </DoubleVectorProperty>
    </Proxy>
  </ProxyGroup>
</ServerManagerConfiguration>
