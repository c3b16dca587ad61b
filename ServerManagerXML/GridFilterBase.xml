<ServerManagerConfiguration>
  <!-- The base of VortexBoundaries and VariationalLCS. -->
  <ProxyGroup name="ridgelcs">
    <SourceProxy name="GridFilterBase" base_proxygroup="ridgelcs"
      base_proxyname="TransportFilterBase">
      <SubProxy command="SetGridSettings">
        <Proxy name="GridSettings" proxygroup="ridgelcs" proxyname="TransportGridSettings"/>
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
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
