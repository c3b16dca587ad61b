<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="LagrangianProbe" label="Lagrangian Probe" class="vtkLagrangianProbe"
      executive="vtkPVLCSPipeline" base_proxygroup="ridgelcs" base_proxyname="TransportFilterBase">
      <Documentation short_help="Tell what becomes of the fluid at some points."
        long_help="Compute end positions, residence time, path length, LAVD and FTLE at any points.">
        Starts a particle at each point of the Seeds, at the current time, and adds what becomes
        of it as point arrays. With no Seeds it takes the input's own mesh. The array
        vtkValidPointMask is 0 where there is no value.
      </Documentation>

      <InputProperty name="Seeds" command="SetInputConnection" port_index="1" null_on_empty="1">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <Documentation>
          Any data set, such as a slice or an LCS. With none, the input itself.
        </Documentation>
        <Hints>
          <Optional/>
        </Hints>
      </InputProperty>

      <StringVectorProperty name="ArraysInfo" command="GetArraySelection" information_only="1"
        number_of_elements_per_command="2" si_class="vtkSIDataArraySelectionProperty">
        <Documentation>The arrays that can be computed.</Documentation>
      </StringVectorProperty>
      <!-- A list that is given to the constructor names only those that are on. -->
      <StringVectorProperty name="Arrays" label="Arrays" command="SetArrayStatus"
        clean_command="DisableAllArrays" information_property="ArraysInfo" repeat_command="1"
        number_of_elements_per_command="2" element_types="2 0" number_of_elements="14"
        default_values_delimiter=";"
        default_values="EndPosition;1;ResidenceTime;1;PathLength;1;LAVD;1;FTLE;1;StretchDirection;1;LeftDomain;1">
        <ArraySelectionDomain name="array_list">
          <RequiredProperties>
            <Property name="ArraysInfo" function="ArrayList"/>
          </RequiredProperties>
        </ArraySelectionDomain>
        <Documentation>
          Which of EndPosition, ResidenceTime, PathLength, LAVD, FTLE, StretchDirection and
          LeftDomain are computed. FTLE and StretchDirection take five or seven more particles a
          point, and LAVD holds the vorticity beside each snapshot.
        </Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="Direction" label="Direction" command="SetDirection" override="1"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Forward"/>
          <Entry value="1" text="Backward"/>
        </EnumerationDomain>
        <Documentation>
          Forward tells where the fluid goes after the current time. Backward tells where it
          came from.
        </Documentation>
      </IntVectorProperty>

      <PropertyGroup label="Probe">
        <Property name="Arrays"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="LCS" icon=":/RidgeLCS/LagrangianProbe.svg"/>
        <Visibility replace_input="1"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
