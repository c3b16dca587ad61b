<ServerManagerConfiguration>
  <!-- The base of the filters that have no measure. They refuse one that a script sets. -->
  <ProxyGroup name="ridgelcs">
    <SourceProxy name="TransportFilterBase" base_proxygroup="ridgelcs"
      base_proxyname="FlowFilterBase">
      <PropertyGroup label="Measure" panel_visibility="never">
        <Property name="Measure"/>
        <Property name="SeparationRatio"/>
      </PropertyGroup>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
