"""The raw binding: every constant, callback type and function of cordon.h, which documents them.

Constants and callback types lose their prefix. Functions keep it, and belong to `library`. A null callback is
its type called with 0.
"""
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_double, c_int, c_int64, c_void_p
from typing import Any

from ._loading import load

VERSION = "1.0.0"

CONVERGED = 0
ITERATION_LIMIT = 1
EVALUATION_LIMIT = 2
TIME_LIMIT = 3
STOPPED = 4
STALLED = 5
UNBOUNDED = 6
INFEASIBLE = 7
ROOTLESS = 8
PENDING = 9
DEGENERATE = 10

ERROR_ARGUMENT = -1
ERROR_OPTION = -2
ERROR_UNSUPPORTED = -3
ERROR_START = -4
ERROR_CALLBACK = -5
ERROR_MEMORY = -6
ERROR_INTERNAL = -7
ERROR_INDEFINITE = -8

OK = 0
UNDEFINED = 1
STOP = 2

DENSE_ROWS = 1
DENSE_COLUMNS = 2
COORDINATE = 3
CSR = 4
CSC = 5
ONE_BASED = 256

OBJECTIVE = 1
RESIDUALS = 2
CONSTRAINTS = 3

SPHERE = 1
QUATERNION = 2
STIEFEL = 3
GRASSMANN = 4
CUSTOM_MANIFOLD = 5

REAL = 1
INTEGER = 2
BOOLEAN = 3
CHOICE = 4

REQUEST_OBJECTIVE = 1
REQUEST_GRADIENT = 2
REQUEST_OBJECTIVE_AND_GRADIENT = 4
REQUEST_HESSIAN = 8
REQUEST_HESSIAN_PRODUCT = 16
REQUEST_PRECONDITIONER = 32
REQUEST_RESIDUALS = 64
REQUEST_RESIDUAL_JACOBIAN = 128
REQUEST_RESIDUAL_JACOBIAN_PRODUCT = 256
REQUEST_RESIDUAL_HESSIAN = 512
REQUEST_CONSTRAINTS = 1024
REQUEST_CONSTRAINT_JACOBIAN = 2048
REQUEST_CONSTRAINT_JACOBIAN_PRODUCT = 4096
REQUEST_LAGRANGIAN_HESSIAN = 8192
REQUEST_LAGRANGIAN_HESSIAN_PRODUCT = 16384
REQUEST_BATCH = 32768

_int, _ints = c_int, POINTER(c_int)
_index, _indices = c_int64, POINTER(c_int64)
_real, _reals = c_double, POINTER(c_double)
_text, _texts = c_char_p, POINTER(c_char_p)
_handle, _new_handle = c_void_p, POINTER(c_void_p)
_user = c_void_p
_layout = (_int, _index, _indices, _indices)

scalar_fn = CFUNCTYPE(_int, _index, _reals, _reals, _user)
array_fn = CFUNCTYPE(_int, _index, _reals, _index, _reals, _user)
value_gradient_fn = CFUNCTYPE(_int, _index, _reals, _reals, _reals, _user)
product_fn = CFUNCTYPE(_int, _index, _reals, _reals, _reals, _user)
jacobian_product_fn = CFUNCTYPE(_int, _index, _reals, _index, _int, _reals, _reals, _user)
curvature_fn = CFUNCTYPE(_int, _index, _reals, _index, _reals, _index, _reals, _user)
lagrangian_fn = CFUNCTYPE(_int, _index, _reals, _real, _index, _reals, _index, _reals, _user)
lagrangian_product_fn = CFUNCTYPE(_int, _index, _reals, _real, _index, _reals, _reals, _reals, _user)
batch_fn = CFUNCTYPE(_int, _index, _index, _reals, _reals, _index, _reals, _index, _reals, _ints, _user)
proximal_fn = CFUNCTYPE(_int, _index, _reals, _real, _reals, _user)
group_fn = CFUNCTYPE(_int, _index, _index, _index, _reals, _index, _reals, _reals, _reals, _reals, _user)
monitor_fn = CFUNCTYPE(_int, _handle, _user)
log_fn = CFUNCTYPE(None, _text, _user)
analyse_fn = CFUNCTYPE(_int, _index, _index, _indices, _indices, _reals, _user)
factorize_fn = CFUNCTYPE(_int, _index, _reals, _indices, _indices, _user)
backsolve_fn = CFUNCTYPE(_int, _index, _reals, _user)
operator_fn = CFUNCTYPE(_int, _index, _reals, _reals, _user)

# The type of the result, and then those of the arguments.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "cordon_version": (_text,),
    "cordon_status_name": (_text, _int),
    "cordon_last_error": (_text,),
    "cordon_report_error": (_int, _text),
    "cordon_problem_create": (_int, _index, _new_handle),
    "cordon_problem_destroy": (None, _handle),
    "cordon_problem_set_objective": (_int, _handle, scalar_fn, _user),
    "cordon_problem_set_gradient": (_int, _handle, array_fn, _user),
    "cordon_problem_set_objective_and_gradient": (_int, _handle, value_gradient_fn, _user),
    "cordon_problem_set_hessian": (_int, _handle, *_layout, array_fn, _user),
    "cordon_problem_set_hessian_product": (_int, _handle, product_fn, _user),
    "cordon_problem_set_preconditioner": (_int, _handle, product_fn, _user),
    "cordon_problem_set_bounds": (_int, _handle, _reals, _reals),
    "cordon_problem_set_scales": (_int, _handle, _reals),
    "cordon_problem_set_residuals": (_int, _handle, _index, array_fn, _user),
    "cordon_problem_set_residual_jacobian": (_int, _handle, *_layout, array_fn, _user),
    "cordon_problem_set_residual_jacobian_product": (_int, _handle, jacobian_product_fn, _user),
    "cordon_problem_set_residual_hessian": (_int, _handle, *_layout, curvature_fn, _user),
    "cordon_problem_set_residual_weights": (_int, _handle, _reals),
    "cordon_problem_set_loss": (_int, _handle, _text, _real),
    "cordon_problem_set_linear_constraints": (_int, _handle, _index, _reals, _reals, *_layout, _reals),
    "cordon_problem_set_constraints": (_int, _handle, _index, _reals, _reals, array_fn, _user),
    "cordon_problem_set_constraint_jacobian": (_int, _handle, *_layout, array_fn, _user),
    "cordon_problem_set_constraint_jacobian_product": (_int, _handle, jacobian_product_fn, _user),
    "cordon_problem_set_lagrangian_hessian": (_int, _handle, *_layout, lagrangian_fn, _user),
    "cordon_problem_set_lagrangian_hessian_product": (_int, _handle, lagrangian_product_fn, _user),
    "cordon_problem_add_group": (_int, _handle, _text, _int, _index, _index, _indices, _index, _indices, _int,
                                 group_fn, _user),
    "cordon_problem_set_group_loss": (_int, _handle, _text, _text, _real),
    "cordon_problem_set_group_limits": (_int, _handle, _text, _reals, _reals),
    "cordon_problem_add_manifold": (_int, _handle, _int, _index, _index, _index, _indices, array_fn,
                                    product_fn, _user),
    "cordon_problem_set_nonsmooth": (_int, _handle, _int),
    "cordon_problem_set_regularizer": (_int, _handle, _reals, _indices),
    "cordon_problem_set_proximal_term": (_int, _handle, scalar_fn, proximal_fn, _user),
    "cordon_problem_set_coarse": (_int, _handle, _handle, *_layout, _reals),
    "cordon_problem_set_players": (_int, _handle, _indices),
    "cordon_problem_set_polyhedral_loss": (_int, _handle, _index, _reals, *_layout, _reals),
    "cordon_problem_set_convex_loss": (_int, _handle, scalar_fn, array_fn, _user),
    "cordon_problem_set_batch": (_int, _handle, batch_fn, _user),
    "cordon_problem_set_known_points": (_int, _handle, _index, _reals, _reals, _index, _reals, _index,
                                        _reals),
    "cordon_options_create": (_int, _new_handle),
    "cordon_options_destroy": (None, _handle),
    "cordon_options_set": (_int, _handle, _text, _text),
    "cordon_options_set_real": (_int, _handle, _text, _real),
    "cordon_options_set_integer": (_int, _handle, _text, _index),
    "cordon_options_get": (_int, _handle, _text, _index, _text),
    "cordon_options_get_real": (_int, _handle, _text, _reals),
    "cordon_options_get_integer": (_int, _handle, _text, _indices),
    "cordon_options_set_monitor": (_int, _handle, monitor_fn, _user),
    "cordon_options_set_log": (_int, _handle, log_fn, _user),
    "cordon_options_set_linear_solver": (_int, _handle, analyse_fn, factorize_fn, backsolve_fn, _user),
    "cordon_option_count": (_index,),
    "cordon_option_describe": (_int, _index, _texts, _ints, _texts, _texts, _texts),
    "cordon_method_count": (_index,),
    "cordon_method_describe": (_int, _index, _texts, _texts, _texts, _texts),
    "cordon_solve": (_int, _handle, _handle, _reals, _new_handle),
    "cordon_result_get_real": (_int, _handle, _text, _reals),
    "cordon_result_get_integer": (_int, _handle, _text, _indices),
    "cordon_result_get_text": (_int, _handle, _text, _texts),
    "cordon_result_get_array": (_int, _handle, _text, _index, _reals),
    "cordon_result_get_array_size": (_int, _handle, _text, _indices),
    "cordon_result_destroy": (None, _handle),
    "cordon_check_derivatives": (_int, _handle, _reals, _real, _new_handle),
    "cordon_problem_set_multipliers": (_int, _handle, _text, _index, _reals),
    "cordon_problem_set_warm_start": (_int, _handle, _handle),
    "cordon_result_get_covariance": (_int, _handle, _int, _index, _indices, _reals),
    "cordon_result_copy": (_int, _handle, _new_handle),
    "cordon_problem_set_requests": (_int, _handle, _int),
    "cordon_problem_set_parameters": (_int, _handle, _index, _reals),
    "cordon_solver_create": (_int, _handle, _handle, _new_handle),
    "cordon_solver_destroy": (None, _handle),
    "cordon_solver_update": (_int, _handle, _handle, _handle),
    "cordon_solver_solve": (_int, _handle, _reals, _new_handle),
    "cordon_solver_reply": (_int, _handle, _int, _index, _reals, _new_handle),
    "cordon_solver_forward": (_int, _handle, _text, _index, _reals, _new_handle),
    "cordon_solver_adjoint": (_int, _handle, _text, _index, _reals, _new_handle),
    "cordon_solver_covariance": (_int, _handle, _index, _indices, _new_handle),
    "cordon_solver_profile": (_int, _handle, _index, _real, _new_handle),
    "cordon_qp_create": (_int, _text, _index, _new_handle),
    "cordon_qp_destroy": (None, _handle),
    "cordon_qp_set_hessian": (_int, _handle, *_layout, _reals),
    "cordon_qp_set_gradient": (_int, _handle, _reals),
    "cordon_qp_set_bounds": (_int, _handle, _reals, _reals),
    "cordon_qp_set_linear_constraints": (_int, _handle, _index, _reals, _reals, *_layout, _reals),
    "cordon_qp_set_linear_limits": (_int, _handle, _reals, _reals),
    "cordon_qp_set_penalties": (_int, _handle, _reals),
    "cordon_qp_solve": (_int, _handle, _reals, _reals),
    "cordon_qp_get_multipliers": (_int, _handle, _reals, _reals),
    "cordon_qp_get_iterations": (_int, _handle, _indices),
    "cordon_subproblem_create": (_int, _text, _index, _new_handle),
    "cordon_subproblem_destroy": (None, _handle),
    "cordon_subproblem_set_hessian": (_int, _handle, *_layout, _reals),
    "cordon_subproblem_set_hessian_product": (_int, _handle, operator_fn, _user),
    "cordon_subproblem_set_preconditioner": (_int, _handle, operator_fn, _user),
    "cordon_subproblem_set_gradient": (_int, _handle, _reals),
    "cordon_subproblem_solve": (_int, _handle, _real, _reals, _reals, _reals),
    "cordon_subproblem_solve_regularized": (_int, _handle, _real, _real, _reals, _reals, _reals),
    "cordon_solve_two_ball": (_int, _text, _index, _index, _int, _reals, _reals, _reals, _reals, _real, _real,
                              _reals, _reals, _ints),
    "cordon_bracket_minimum": (_int, scalar_fn, _user, _real, _real, _reals, _reals),
    "cordon_minimize_on_interval": (_int, _text, scalar_fn, scalar_fn, _user, _real, _real, _real, _reals,
                                    _reals),
    "cordon_line_search": (_int, _text, scalar_fn, scalar_fn, _user, _real, _real, _reals, _reals),
    "cordon_factor_create": (_int, _text, _index, *_layout, _new_handle),
    "cordon_factor_destroy": (None, _handle),
    "cordon_factor_compute": (_int, _handle, _reals, _real),
    "cordon_factor_solve": (_int, _handle, _reals),
    "cordon_factor_get_inertia": (_int, _handle, _indices, _indices, _indices),
    "cordon_factor_get_negative_curvature": (_int, _handle, _reals, _ints),
    "cordon_factor_get_parts": (_int, _handle, _indices, _reals, _reals, _reals, _reals),
    "cordon_ldl_update": (_int, _index, _reals, _real, _reals, _reals),
    "cordon_ldl_append": (_int, _index, _reals, _reals, _reals),
    "cordon_ldl_remove": (_int, _index, _reals, _index, _reals),
    "cordon_qr_update": (_int, _index, _index, _reals, _reals, _reals, _reals),
}

library = load(VERSION, SIGNATURES)
