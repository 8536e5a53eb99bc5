/* The codes of Ipopt 3.14's C interface, for libcordon-ipopt. Those without a remark are never returned. */
#ifndef CORDON_IPOPT_RETURN_CODES_H
#define CORDON_IPOPT_RETURN_CODES_H

enum ApplicationReturnStatus {
  Solve_Succeeded = 0,                    /* converged */
  Solved_To_Acceptable_Level = 1,         /* stalled within acceptable_tol */
  Infeasible_Problem_Detected = 2,        /* infeasible */
  Search_Direction_Becomes_Too_Small = 3, /* stalled at a feasible point */
  Diverging_Iterates = 4,                 /* unbounded */
  User_Requested_Stop = 5,                /* the intermediate callback returned false */
  Feasible_Point_Found = 6,
  Maximum_Iterations_Exceeded = -1, /* or the limit on evaluations */
  Restoration_Failed = -2,          /* stalled at an infeasible point */
  Error_In_Step_Computation = -3,
  Maximum_CpuTime_Exceeded = -4,  /* max_cpu_time or max_seconds */
  Maximum_WallTime_Exceeded = -5, /* max_wall_time */
  Not_Enough_Degrees_Of_Freedom = -10,
  Invalid_Problem_Definition = -11, /* bad limits, patterns or scaling factors */
  Invalid_Option = -12,             /* a bad options file, or options that do not suit the problem */
  Invalid_Number_Detected = -13,    /* no value or derivative at the start */
  Unrecoverable_Exception = -100,
  NonIpopt_Exception_Thrown = -101, /* a callback threw */
  Insufficient_Memory = -102,       /* as it says */
  Internal_Error = -199             /* likewise */
};

enum AlgorithmMode { RegularMode = 0, RestorationPhaseMode = 1 };

#endif
