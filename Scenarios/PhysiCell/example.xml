<PhysiCell_settings>
  <domain>
    <x_min>-300</x_min>
    <x_max>300</x_max>
    <y_min>-300</y_min>
    <y_max>300</y_max>
    <z_min>-10</z_min>
    <z_max>10</z_max>
    <dx>20</dx>
    <dy>20</dy>
    <dz>20</dz>
    <use_2D>true</use_2D>
  </domain>
  <overall>
    <max_time units="min">1440</max_time>
  </overall>
  <save>
    <full_data>
      <interval units="min">30</interval>
      <enable>false</enable>
    </full_data>
  </save>
  <options>
    <virtual_wall_at_domain_edge>true</virtual_wall_at_domain_edge>
  </options>

  <microenvironment_setup>
    <variable name="oxygen" units="mmHg" ID="0">
      <physical_parameter_set>
        <diffusion_coefficient units="micron^2/min">100000</diffusion_coefficient>
        <decay_rate units="1/min">0.1</decay_rate>
      </physical_parameter_set>
      <initial_condition units="mmHg">38</initial_condition>
      <Dirichlet_boundary_condition units="mmHg" enabled="true">38</Dirichlet_boundary_condition>
    </variable>
    <options>
      <calculate_gradients>true</calculate_gradients>
    </options>
  </microenvironment_setup>

  <cell_definitions>
    <cell_definition name="tumour" ID="0">
      <phenotype>
        <cycle code="5">
          <phase_transition_rates>
            <rate start_index="0" end_index="0" units="1/min">0</rate>
          </phase_transition_rates>
        </cycle>
        <secretion>
          <substrate name="oxygen">
            <uptake_rate units="1/min">40</uptake_rate>
          </substrate>
        </secretion>
      </phenotype>
    </cell_definition>
    <cell_definition name="killer" ID="1">
      <phenotype>
        <volume>
          <total units="micron^3">900</total>
          <nuclear units="micron^3">200</nuclear>
        </volume>
        <motility>
          <speed units="micron/min">1</speed>
          <persistence_time units="min">10</persistence_time>
          <migration_bias>0.2</migration_bias>
          <options>
            <enabled>true</enabled>
            <chemotaxis>
              <enabled>true</enabled>
              <substrate>oxygen</substrate>
              <direction>-1</direction>
            </chemotaxis>
          </options>
        </motility>
        <cell_interactions>
          <apoptotic_phagocytosis_rate units="1/min">0.002</apoptotic_phagocytosis_rate>
          <attack_rates>
            <attack_rate name="tumour" units="1/min">0.005</attack_rate>
          </attack_rates>
          <attack_damage_rate units="1/min">1</attack_damage_rate>
          <attack_duration units="min">20</attack_duration>
        </cell_interactions>
      </phenotype>
    </cell_definition>
  </cell_definitions>

  <cell_rules>
    <rulesets>
      <ruleset protocol="CBHG" version="3.0" format="csv" enabled="true" />
    </rulesets>
  </cell_rules>
  <user_parameters>
    <number_of_cells type="int">150</number_of_cells>
  </user_parameters>
</PhysiCell_settings>
