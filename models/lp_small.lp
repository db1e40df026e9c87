\ lp_small
Minimize
 objective: extra_height
Subject To
 height_0: configuration_0 + configuration_0_0_1 + configuration_0_1_1 <= 2
 height_extra: - extra_height + configuration_1 + configuration_1_0_2 + configuration_1_1_2 +
   configuration_1_0_1 + configuration_1_0_1_1_1 + configuration_1_1_1 <= 0
 cover_0: 2 configuration_1_0_2 + configuration_0_0_1 + configuration_1_0_1 +
   configuration_1_0_1_1_1 >= 9
 cover_1: 2 configuration_1_1_2 + configuration_0_1_1 + configuration_1_0_1_1_1 +
   configuration_1_1_1 >= 4
 narrow_area: 8 configuration_1 + 2 configuration_1_1_2 + 5 configuration_0 + configuration_0_0_1 +
   2 configuration_0_1_1 + 4 configuration_1_0_1 + configuration_1_0_1_1_1 + 5 configuration_1_1_1
   >= 6
End
