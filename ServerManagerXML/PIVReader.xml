<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="PIVReader" label="PIV Reader" class="vtkPIVReader">
      <Documentation short_help="Read PIV vectors."
        long_help="Read a series of PIV frames from Insight, OpenPIV, PIVlab or DaVis.">
        Reads TSI Insight's .vec files, and the text that OpenPIV, PIVlab and DaVis export.
        Positions and signs are the file's, and the array velocity is in its lengths a second.
        Dropouts are filled, and masked bodies are solid.
      </Documentation>

      <StringVectorProperty name="FileName" label="File Name" command="AddFileName"
        clean_command="RemoveAllFileNames" repeat_command="1" number_of_elements="0"
        default_values="" animateable="0" panel_visibility="advanced">
        <FileListDomain name="files"/>
        <Documentation>
          A file for each frame. They are read in the order of the numbers in their names.
        </Documentation>
      </StringVectorProperty>

      <DoubleVectorProperty name="TimestepValues" information_only="1" repeatable="1">
        <TimeStepsInformationHelper/>
        <Documentation>The times of the frames, in seconds.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="FrameInterval" label="Frame Interval" command="SetFrameInterval"
        number_of_elements="1" default_values="0">
        <Documentation>
          Seconds from one frame to the next, which the files do not give. 0 takes 1, with a
          warning.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="FlipV" label="Flip V" command="SetFlipV"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Reverses the sign of v, for files whose y points up while v is still in the image's axes.
        </Documentation>
      </IntVectorProperty>

      <Hints>
        <ReaderFactory extensions="vec VEC txt csv tsv" file_description="PIV vectors (RidgeLCS)"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
