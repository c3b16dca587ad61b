<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <!-- Its input is connected by hand. Debian's ParaView cannot load a source written in Python. -->
    <SourceProxy name="Relay" class="vtkPassThrough" />
  </ProxyGroup>
</ServerManagerConfiguration>
