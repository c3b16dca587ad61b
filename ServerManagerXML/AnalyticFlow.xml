<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="AnalyticFlow" label="Analytic Flow" class="vtkAnalyticFlow">
      <Documentation short_help="Make a well-known flow."
        long_help="Make the double gyre, the ABC flow or the Bickley jet.">
        Makes a well-known flow as a time series of images with the point array velocity, for
        trying the filters out.
      </Documentation>

      <IntVectorProperty name="Flow" label="Flow" command="SetFlow"
        number_of_elements="1" default_values="1">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Double Gyre"/>
          <Entry value="1" text="Double Gyre 3D"/>
          <Entry value="2" text="ABC"/>
          <Entry value="3" text="Bickley Jet"/>
          <Entry value="4" text="Wide Bickley Jet"/>
        </EnumerationDomain>
        <Documentation>
          Double Gyre fills [0, 2] x [0, 1], and Double Gyre 3D extrudes it over [0, 1] in z, as
          one layer of cells. ABC is steady on a cube of side 2 pi: set the filter's Periodic to
          1 1 1. Bickley Jet is flat, in thousands of kilometres and days: set Periodic to 1 0
          0. Wide Bickley Jet reaches twice as far to each side, so that next to no fluid leaves.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Resolution" label="Resolution" command="SetResolution"
        number_of_elements="1" default_values="64">
        <Documentation>
          The cells on the longest side: at most 1024 for ABC, and 16384 for the others.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="EndTime" label="End Time" command="SetEndTime"
        number_of_elements="1" default_values="40">
        <Documentation>
          Snapshots run from time 0 to this time.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="NumberOfTimeSteps" label="Number Of Time Steps" command="SetNumberOfTimeSteps"
        number_of_elements="1" default_values="161">
        <Documentation>
          The number of snapshots, evenly spaced. With 1 the flow is steady: that of time 0.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="Epsilon" label="Epsilon" command="SetEpsilon"
        number_of_elements="1" default_values="0.1">
        <Documentation>
          About how far the line between the two gyres sways.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Flow" values="0 1"/>
        </Hints>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Period" label="Period" command="SetPeriod"
        number_of_elements="1" default_values="10">
        <Documentation>
          The time of one sway of the gyres.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Flow" values="0 1"/>
        </Hints>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="TimestepValues" information_only="1" repeatable="1">
        <TimeStepsInformationHelper/>
        <Documentation>
          The times of the snapshots.
        </Documentation>
      </DoubleVectorProperty>

      <Hints>
        <ShowInMenu category="LCS" icon=":/RidgeLCS/AnalyticFlow.svg"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
