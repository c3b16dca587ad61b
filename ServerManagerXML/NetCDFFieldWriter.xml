<ServerManagerConfiguration>
  <ProxyGroup name="writers">
    <WriterProxy name="NetCDFFieldWriter" label="NetCDF Field Writer" class="vtkLCSWriter" supports_parallel="1">
      <Documentation short_help="Write a dense field as CF NetCDF.">
        Writes an image's point arrays as CF NetCDF, with dates and units, and with land as missing.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection" panel_visibility="never">
        <DataTypeDomain name="input_type" composite_data_supported="0">
          <DataType value="vtkImageData"/>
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
        <WriterFactory extensions="nc" file_description="CF NetCDF (RidgeLCS)"/>
      </Hints>
    </WriterProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
