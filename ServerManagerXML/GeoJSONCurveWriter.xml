<ServerManagerConfiguration>
  <ProxyGroup name="writers">
    <WriterProxy name="GeoJSONCurveWriter" label="GeoJSON Curve Writer" class="vtkLCSWriter" supports_parallel="1">
      <Documentation short_help="Write curves on the globe as GeoJSON.">
        Writes each curve as a GeoJSON feature, with its length in km and the means of its arrays.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection" panel_visibility="never">
        <DataTypeDomain name="input_type" composite_data_supported="0">
          <DataType value="vtkPolyData"/>
        </DataTypeDomain>
        <Documentation>What is written.</Documentation>
      </InputProperty>

      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1"
        default_values="" panel_visibility="never">
        <Documentation>The file to write.</Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="WriteTimeSteps" label="Write Time Steps" command="SetWriteTimeSteps"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>Puts every time in the one file, and not only the current one.</Documentation>
      </IntVectorProperty>

      <Hints>
        <WriterFactory extensions="geojson" file_description="GeoJSON curves (RidgeLCS)"/>
      </Hints>
    </WriterProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
