\ lp_large
Minimize
 objective: 2 machines_1_2
Subject To
 capacity_0: machines_0_2 <= 3
 capacity_1: machines_0_2 + machines_1_2 <= 5
 capacity_2: machines_1_2 <= 2
 demand_2: machines_0_2 + machines_1_2 = 5
End
