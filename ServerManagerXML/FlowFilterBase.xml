<ServerManagerConfiguration>
  <!-- The base of every filter that advects. -->
  <ProxyGroup name="ridgelcs">
    <SourceProxy name="FlowFilterBase">
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <!-- Velocity is a vector or a scalar for each axis, so any such array will do. -->
        <InputArrayDomain name="any_array" attribute_type="any-except-field"
          number_of_components="1,2,3"/>
        <InputArrayDomain name="vectors" attribute_type="any-except-field"
          number_of_components="2,3" optional="1"/>
        <InputArrayDomain name="scalars" attribute_type="any-except-field"
          number_of_components="1" optional="1"/>
        <Documentation>
          Velocity on any mesh, or on any composite of meshes, with or without time steps.
        </Documentation>
      </InputProperty>

      <StringVectorProperty name="Velocity" label="Velocity" command="SetInputArrayToProcess"
        number_of_elements="5" element_types="int int int int str"
        default_values="0;0;0;0;Automatic" default_values_delimiter=";">
        <ArrayListDomain name="array_list" input_domain_name="vectors" none_string="Automatic">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          A point or cell array of 2 or 3 components. Prefer point data, which holds the values
          at walls; cell data is averaged to points. Automatic takes the active vectors, or else
          the obvious array or arrays, such as U, velocity or u, v and w.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="VelocityFrom" value="0"/>
          <PropertyWidgetDecorator type="LCSAutomatic" array="InputArray"/>
        </Hints>
      </StringVectorProperty>

      <StringVectorProperty name="VelocityX" label="Velocity X" command="SetInputArrayToProcess"
        number_of_elements="5" element_types="int int int int str"
        default_values="1;0;0;0;None" default_values_delimiter=";">
        <ArrayListDomain name="array_list" input_domain_name="scalars" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The x component of velocity. None is zero, unless all three are None: then the obvious
          arrays are taken.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="VelocityFrom" value="1"/>
        </Hints>
      </StringVectorProperty>

      <StringVectorProperty name="VelocityY" label="Velocity Y" command="SetInputArrayToProcess"
        number_of_elements="5" element_types="int int int int str"
        default_values="2;0;0;0;None" default_values_delimiter=";">
        <ArrayListDomain name="array_list" input_domain_name="scalars" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The y component of velocity. None is zero, unless all three are None: then the obvious
          arrays are taken.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="VelocityFrom" value="1"/>
        </Hints>
      </StringVectorProperty>

      <StringVectorProperty name="VelocityZ" label="Velocity Z" command="SetInputArrayToProcess"
        number_of_elements="5" element_types="int int int int str"
        default_values="3;0;0;0;None" default_values_delimiter=";">
        <ArrayListDomain name="array_list" input_domain_name="scalars" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The z component of velocity. None is zero, unless all three are None: then the obvious
          arrays are taken.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="VelocityFrom" value="1"/>
        </Hints>
      </StringVectorProperty>

      <StringVectorProperty name="MaskArray" label="Mask Array" command="SetInputArrayToProcess"
        number_of_elements="5" element_types="int int int int str"
        default_values="4;0;0;0;None" default_values_delimiter=";" panel_visibility="advanced">
        <ArrayListDomain name="array_list" input_domain_name="scalars" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          An array that tells good nodes from missing ones, such as the validity flags of PIV or
          a solid fraction. See Valid Range.
        </Documentation>
      </StringVectorProperty>

      <SubProxy command="SetFlowSettings">
        <Proxy name="FlowSettings" proxygroup="ridgelcs" proxyname="FlowSettings"/>
        <ExposedProperties>
          <Property name="VelocityFrom"/>
          <Property name="VelocityScale"/>
          <Property name="MaximumSpeed"/>
          <Property name="ValidRange"/>
          <Property name="FillGaps"/>
          <Property name="KeepBaffles"/>
          <Property name="IntegrationTime"/>
          <Property name="OutsideTimeRange"/>
          <Property name="TimePeriod"/>
          <Property name="StepSize"/>
          <Property name="ClosedBoundaries"/>
          <Property name="LeavingParticles"/>
          <Property name="Geometry"/>
          <Property name="SymmetryAxis"/>
          <Property name="VelocityAxes"/>
          <Property name="Periodic"/>
          <Property name="Period"/>
          <Property name="Measure"/>
          <Property name="SeparationRatio"/>
          <Property name="Threads"/>
          <Property name="MemoryLimit"/>
          <Property name="ScratchFolder"/>
          <Property name="Distribution"/>
        </ExposedProperties>
      </SubProxy>

      <IntVectorProperty name="Direction" label="Direction" command="SetDirection"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Forward"/>
          <Entry value="1" text="Backward"/>
          <Entry value="2" text="Both"/>
        </EnumerationDomain>
        <Documentation>
          Forward finds the structures that repel fluid, from the snapshots after the current
          time. Backward finds those that attract it, from the snapshots before. Both gives the
          two together, told apart by the array Direction.
        </Documentation>
      </IntVectorProperty>

      <PropertyGroup label="Flow">
        <Property name="VelocityFrom"/>
        <Property name="Velocity"/>
        <Property name="VelocityX"/>
        <Property name="VelocityY"/>
        <Property name="VelocityZ"/>
        <Property name="VelocityScale"/>
      </PropertyGroup>

      <PropertyGroup label="Missing Data">
        <Property name="MaximumSpeed"/>
        <Property name="MaskArray"/>
        <Property name="ValidRange"/>
        <Property name="FillGaps"/>
        <Property name="KeepBaffles"/>
      </PropertyGroup>

      <PropertyGroup label="Integration">
        <Property name="IntegrationTime"/>
        <Property name="Direction"/>
        <Property name="OutsideTimeRange"/>
        <Property name="TimePeriod"/>
        <Property name="StepSize"/>
        <Property name="ClosedBoundaries"/>
        <Property name="LeavingParticles"/>
      </PropertyGroup>

      <PropertyGroup label="Space">
        <Property name="Geometry"/>
        <Property name="SymmetryAxis"/>
        <Property name="VelocityAxes"/>
        <Property name="Periodic"/>
        <Property name="Period"/>
      </PropertyGroup>

      <PropertyGroup label="Resources">
        <Property name="Threads"/>
        <Property name="MemoryLimit"/>
        <Property name="ScratchFolder"/>
        <Property name="Distribution"/>
      </PropertyGroup>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
