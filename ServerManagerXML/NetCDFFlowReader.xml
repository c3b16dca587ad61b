<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="NetCDFFlowReader" label="NetCDF Flow Reader" class="vtkNetCDFFlowReader">
      <Documentation short_help="Read currents and winds from NetCDF files."
        long_help="Read ocean currents and winds from NetCDF files, as they are published.">
        Reads ocean currents and winds, and finds their grid, times and units from the metadata.
        The array velocity is in m/s east, north and upward, and is NaN on land. x and y are
        degrees where the files give them, else metres. z is metres upward, or minus the pressure
        in hPa.
      </Documentation>

      <StringVectorProperty name="FileName" label="File Name" command="AddFileName"
        clean_command="RemoveAllFileNames" repeat_command="1" number_of_elements="0"
        default_values="" animateable="0" panel_visibility="advanced">
        <FileListDomain name="files"/>
        <Documentation>
          One file or many, in any order: a file for each time, for each component, or for the grid.
        </Documentation>
      </StringVectorProperty>

      <DoubleVectorProperty name="TimestepValues" information_only="1" repeatable="1">
        <TimeStepsInformationHelper/>
        <Documentation>The times of the snapshots.</Documentation>
      </DoubleVectorProperty>

      <StringVectorProperty name="VelocityChoices" command="GetVelocityChoices" information_only="1">
        <StringArrayHelper/>
        <Documentation>The variables that may be named as components.</Documentation>
      </StringVectorProperty>

      <StringVectorProperty name="VelocityX" label="Velocity X" command="SetVelocityX"
        number_of_elements="1" default_values="Automatic">
        <StringListDomain name="choices">
          <RequiredProperties>
            <Property name="VelocityChoices" function="ArrayList"/>
          </RequiredProperties>
        </StringListDomain>
        <Documentation>
          The variable of the first component. Automatic goes by standard name, else by the usual
          names, and takes currents before winds.
        </Documentation>
      </StringVectorProperty>

      <StringVectorProperty name="VelocityY" label="Velocity Y" command="SetVelocityY"
        number_of_elements="1" default_values="Automatic">
        <StringListDomain name="choices">
          <RequiredProperties>
            <Property name="VelocityChoices" function="ArrayList"/>
          </RequiredProperties>
        </StringListDomain>
        <Documentation>
          The variable of the second component. Automatic takes the partner of Velocity X.
        </Documentation>
      </StringVectorProperty>

      <StringVectorProperty name="VelocityZ" label="Velocity Z" command="SetVelocityZ"
        number_of_elements="1" default_values="Automatic">
        <StringListDomain name="choices">
          <RequiredProperties>
            <Property name="VelocityChoices" function="ArrayList"/>
          </RequiredProperties>
        </StringListDomain>
        <Documentation>
          The variable of the vertical component, for All Levels. Automatic takes one only if its
          unit suits the levels. None leaves it out.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="AllLevels" value="1"/>
        </Hints>
      </StringVectorProperty>

      <IntVectorProperty name="Level" label="Level" command="SetLevel"
        number_of_elements="1" default_values="-1">
        <Documentation>
          The index, from 0, of the one level that is read, with no vertical motion. -1 is the one
          nearest the sea's surface or the ground. A level that follows the terrain lies at z = 0.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="AllLevels" value="0"/>
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="AllLevels" label="All Levels" command="SetAllLevels"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Reads the volume, with vertical motion where the files have it. Particles slide along
          its top and its bottom.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="TimeUnit" label="Time Unit" command="SetTimeUnit"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Seconds"/>
          <Entry value="2" text="Hours"/>
          <Entry value="3" text="Days"/>
        </EnumerationDomain>
        <Documentation>
          The unit of the output's times, and so of Integration Time and FTLE. Automatic is Days on
          the globe, else Seconds. Time 0 is the first snapshot, and the field array Date has each
          one's date.
        </Documentation>
      </IntVectorProperty>

      <StringVectorProperty name="VariableInfo" information_only="1"
        si_class="vtkSIDataArraySelectionProperty" command="GetVariableSelection"
        number_of_elements_per_command="2" element_types="2 0">
        <Documentation>The other variables on the grid.</Documentation>
      </StringVectorProperty>

      <StringVectorProperty name="Variables" label="Variables" command="GetVariableSelection"
        si_class="vtkSIDataArraySelectionProperty" information_property="VariableInfo"
        number_of_elements="0" number_of_elements_per_command="2" repeat_command="1"
        element_types="2 0" default_values="">
        <ArraySelectionDomain name="array_list">
          <RequiredProperties>
            <Property name="VariableInfo" function="ArrayList"/>
          </RequiredProperties>
        </ArraySelectionDomain>
        <Documentation>
          Other variables to read onto the same nodes, for colouring. They keep their own units.
        </Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="VelocityAxes" label="Velocity Axes" command="SetVelocityAxes"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="EastNorth"/>
          <Entry value="2" text="Grid"/>
        </EnumerationDomain>
        <Documentation>
          Whether the files' components point east and north, or along a curvilinear grid.
          Automatic goes by their names and their staggering, and asks if neither tells.
        </Documentation>
      </IntVectorProperty>

      <StringVectorProperty name="FileVelocityUnit" label="File Velocity Unit" command="SetFileVelocityUnit"
        number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>
          Replaces the unit that the files give their velocity, such as "cm/s".
        </Documentation>
      </StringVectorProperty>

      <StringVectorProperty name="FileTimeUnit" label="File Time Unit" command="SetFileTimeUnit"
        number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>
          Replaces the unit that the files give their times, such as "hours" or "days since
          1996-01-05". If they have no times, it is the time between records, such as "6 hours".
        </Documentation>
      </StringVectorProperty>

      <StringVectorProperty name="FileLengthUnit" label="File Length Unit" command="SetFileLengthUnit"
        number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>
          Replaces the unit that the files give x and y, such as "km" or "degrees".
        </Documentation>
      </StringVectorProperty>

      <StringVectorProperty name="FileLevelUnit" label="File Level Unit" command="SetFileLevelUnit"
        number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>
          Replaces the unit that the files give their levels, such as "hPa", "m down" or "m up".
        </Documentation>
      </StringVectorProperty>

      <Hints>
        <ReaderFactory extensions="nc nc4 cdf ncdf netcdf"
          file_description="Currents and winds in NetCDF (RidgeLCS)"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
