\ configuration_bound
Minimize
 objective: height
Subject To
 cover_4: 2 configuration_0_0_2 + configuration_0_0_1 >= 10
 cover_7: configuration_0_1_1 >= 3
 time_10: - height + configuration_0 + configuration_0_1_1 + configuration_0_0_2 +
   configuration_0_0_1 <= 0
End
