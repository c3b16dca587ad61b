<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="VariationalLCS" label="Variational LCS" class="vtkVariationalLCS"
      executive="vtkPVLCSPipeline" base_proxygroup="ridgelcs" base_proxyname="GridFilterBase">
      <Documentation short_help="Find hyperbolic LCS as shrink lines."
        long_help="Find the material lines that repel or attract most, on a flat grid.">
        Finds Haller's hyperbolic Lagrangian coherent structures on a flat grid: the lines along
        the direction that stretches least, through the strongest peaks of stretch.
      </Documentation>

      <IntVectorProperty name="MaximumLines" label="Maximum Lines"
        command="SetMaximumLines" number_of_elements="1" default_values="20">
        <Documentation>
          The most lines in each direction. They are taken from the strongest peak down.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="EndFraction" label="End Fraction"
        command="SetEndFraction" number_of_elements="1" default_values="0.3"
        panel_visibility="advanced">
        <Documentation>
          A line ends where FTLE has fallen to this fraction of that at its peak. A peak below this
          fraction of the strongest starts no line. Lower it for more and longer lines.
        </Documentation>
      </DoubleVectorProperty>

      <PropertyGroup label="Lines">
        <Property name="MaximumLines"/>
        <Property name="EndFraction"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="LCS" icon=":/RidgeLCS/VariationalLCS.svg"/>
        <Visibility replace_input="2"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
