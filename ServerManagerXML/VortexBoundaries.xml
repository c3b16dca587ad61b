<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="VortexBoundaries" label="Vortex Boundaries" class="vtkVortexBoundaries"
      executive="vtkPVLCSPipeline" base_proxygroup="ridgelcs" base_proxyname="GridFilterBase">
      <Documentation short_help="Find the vortices that keep their fluid together."
        long_help="Find coherent vortices from the Lagrangian-averaged vorticity deviation.">
        Finds the outermost nearly convex contour around each peak of the Lagrangian-averaged
        vorticity deviation (LAVD) that the flow does not draw out over the Integration Time.
        The first output has the boundaries: closed polylines on a flat grid, and tubes in a
        volume. The second has the cores.
      </Documentation>

      <OutputPort name="Boundaries" index="0"/>
      <OutputPort name="Cores" index="1"/>

      <IntVectorProperty name="Direction" label="Direction" command="SetDirection" override="1"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Forward"/>
          <Entry value="1" text="Backward"/>
        </EnumerationDomain>
        <Documentation>
          Forward finds the vortices that keep together after the current time. Backward finds
          those that did before it.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="MaximumFilamentation" label="Maximum Filamentation"
        command="SetMaximumFilamentation" number_of_elements="1" default_values="1.5">
        <Documentation>
          The factor by which a boundary may grow in length, or in area, over the Integration
          Time. Raise it for larger and more vortices, which hold their fluid less well.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ConvexityDeficiency" label="Convexity Deficiency"
        command="SetConvexityDeficiency" number_of_elements="1" default_values="0.02"
        panel_visibility="advanced">
        <Documentation>
          How much more area the convex hull of a boundary may have, as a fraction of its own.
          In a volume it is that of the section through the core. Raise it for noisy data.
        </Documentation>
      </DoubleVectorProperty>

      <PropertyGroup label="Vortices">
        <Property name="MaximumFilamentation"/>
        <Property name="ConvexityDeficiency"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="LCS" icon=":/RidgeLCS/VortexBoundaries.svg"/>
        <Visibility replace_input="2"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
