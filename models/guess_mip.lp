\ guess_mip
Minimize
 objective: 0 jobs_0_0
Subject To
 capacity_0: 6 jobs_0_0 + machines_0_1 <= 8
 capacity_1: 6 jobs_0_0 + 6 jobs_0_1 + machines_1_1 <= 8
 capacity_2: 6 jobs_0_1 + machines_2_1 <= 8
 wide_0: jobs_0_0 + jobs_0_1 = 1
 narrow_1: machines_0_1 + machines_1_1 + machines_2_1 = 3
General
 jobs_0_0
 jobs_0_1
End
