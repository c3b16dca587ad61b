<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="MaterialSurface" label="Material Surface" class="vtkMaterialSurface"
      executive="vtkPVLCSPipeline" base_proxygroup="ridgelcs" base_proxyname="TransportFilterBase">
      <Documentation short_help="Carry curves and surfaces with the flow."
        long_help="Carry points, curves and surfaces through time, refining them as they stretch.">
        Takes the Seeds as they are at Start Time, and carries them forward or backward to the
        current time. Edges are halved wherever they would grow too long or bend. The arrays of
        the Seeds come along.
      </Documentation>

      <InputProperty name="Seeds" command="SetInputConnection" port_index="1">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <Documentation>
          Points, curves or surfaces, such as an LCS. Of a volume, its surface is taken.
        </Documentation>
      </InputProperty>

      <DoubleVectorProperty name="StartTime" label="Start Time"
        command="SetStartTime" number_of_elements="1" default_values="0">
        <Documentation>
          When the fluid is at the Seeds. If Outside Time Range is Shorten, a time outside the
          data becomes its first or last, with a warning unless it is 0 and the data starts later.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="MaximumEdgeLength" label="Maximum Edge Length"
        command="SetMaximumEdgeLength" number_of_elements="1" default_values="0">
        <Documentation>
          An edge that would end longer than this is halved, and so is one that would bend by a
          small part of it. On the globe it is in degrees of a great circle. 0 is about a cell
          of the input, or a twentieth of the size of the Seeds if that is less. The field array
          MaximumEdgeLength gives the value that was used.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="LCSAutomatic" array="MaximumEdgeLength"/>
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="MaximumCells" label="Maximum Cells"
        command="SetMaximumCells" number_of_elements="1" default_values="1000000"
        panel_visibility="advanced">
        <Documentation>
          Refining stops, with a warning, before there are more segments and triangles than
          this.
        </Documentation>
      </IntVectorProperty>

      <PropertyGroup label="Material">
        <Property name="StartTime"/>
        <Property name="MaximumEdgeLength"/>
        <Property name="MaximumCells"/>
      </PropertyGroup>

      <!-- The two times decide both. -->
      <PropertyGroup label="Window" panel_visibility="never">
        <Property name="IntegrationTime"/>
        <Property name="Direction"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="LCS" icon=":/RidgeLCS/MaterialSurface.svg"/>
        <Visibility replace_input="2"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
