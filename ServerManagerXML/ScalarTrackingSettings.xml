<ServerManagerConfiguration>
  <!-- A stored scalar has no flow map, and so neither Crest nor Stretch. -->
  <ProxyGroup name="ridgelcs">
    <Proxy name="ScalarTrackingSettings" class="vtkLCSTrackingSettings" base_proxygroup="ridgelcs"
      base_proxyname="TrackingSettings">
      <IntVectorProperty name="ThresholdMode" label="Threshold Mode" command="SetThresholdMode"
        number_of_elements="1" default_values="0" override="1">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Relative"/>
          <Entry value="2" text="Absolute"/>
        </EnumerationDomain>
        <Documentation>
          How Threshold is read, against a sample of the field on lines through the box.
          Automatic: that quantile of the sample, but at least half of its 0.995 quantile.
          For a field that lies below zero, that half is counted from its least value.
          Relative: that fraction of the sample's largest value, which grows with Resolution.
          Absolute: a value of the field, the same in every frame.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Surface" label="Surface" command="SetSurface"
        number_of_elements="1" default_values="0" panel_visibility="advanced" override="1">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Smooth"/>
          <Entry value="1" text="Grid"/>
        </EnumerationDomain>
        <Documentation>
          Smooth gives one oriented sheet for each ridge, with vertices between the nodes: use
          it to measure and to publish. Grid joins the nodes that are ridge points, which is
          quicker but gives a staircase with no usable area.
        </Documentation>
      </IntVectorProperty>
    </Proxy>
  </ProxyGroup>
</ServerManagerConfiguration>
