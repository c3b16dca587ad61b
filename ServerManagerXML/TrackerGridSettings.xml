<ServerManagerConfiguration>
  <ProxyGroup name="ridgelcs">
    <Proxy name="TrackerGridSettings" class="vtkLCSGridSettings" base_proxygroup="ridgelcs"
      base_proxyname="GridSettings">
      <IntVectorProperty name="Resolution" label="Resolution" command="SetResolution"
        number_of_elements="1" default_values="0" override="1">
        <Documentation>
          The cells of the sampling grid on the longest side of the box; the other sides get
          cells of about the same size. It is independent of the input's mesh. Doubling it costs
          about four times as much in 3D, and twice on a plane. 0 is automatic: for Crest, what
          suits the data and takes seconds, and otherwise 128. The field array Resolution gives
          the value that was used.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="LCSAutomatic" array="Resolution"/>
        </Hints>
      </IntVectorProperty>
    </Proxy>
  </ProxyGroup>
</ServerManagerConfiguration>
