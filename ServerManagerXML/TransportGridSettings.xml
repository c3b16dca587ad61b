<ServerManagerConfiguration>
  <ProxyGroup name="ridgelcs">
    <Proxy name="TransportGridSettings" class="vtkLCSGridSettings" base_proxygroup="ridgelcs"
      base_proxyname="GridSettings">
      <IntVectorProperty name="Resolution" label="Resolution" command="SetResolution"
        number_of_elements="1" default_values="0" override="1">
        <Documentation>
          The cells of the sampling grid on the longest side of the box; the other sides get
          cells of about the same size. Particles start at every node. 0 gives two nodes to a
          typical cell of the input, but 256 to 2048 cells on a plane and 64 to 128 in a volume.
          The field array Resolution gives the value that was used.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="LCSAutomatic" array="Resolution"/>
        </Hints>
      </IntVectorProperty>
    </Proxy>
  </ProxyGroup>
</ServerManagerConfiguration>
