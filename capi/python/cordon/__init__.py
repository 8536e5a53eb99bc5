"""Cordon: nonlinear optimization by trust-region methods.

minimize, least_squares, root and curve_fit take the arguments of their namesakes in scipy.optimize, and
cordon.optimize stands in for that module. cordon.abi is the raw binding of cordon.h.
"""
from . import abi, optimize
from .losses import ConvexLoss, PolyhedralLoss
from .model import Model
from .optimize import (BFGS, SR1, Bounds, HessianUpdateStrategy, LinearConstraint, NonlinearConstraint,
                       OptimizeResult, OptimizeWarning, approx_fprime, check_grad, curve_fit, fsolve,
                       least_squares, leastsq, minimize, root, rosen, rosen_der, rosen_hess, rosen_hess_prod,
                       scipy_method)
from .quadratic import QuadraticProgram, QuadraticSolution, solve_qp
from .solver import Solver
from .stepper import Request, Stepper
from .subproblem import Step, Subproblem, TwoBallStep, solve_two_ball

__version__ = abi.VERSION

__all__ = [
    "BFGS", "SR1", "Bounds", "ConvexLoss", "HessianUpdateStrategy", "LinearConstraint", "Model",
    "NonlinearConstraint", "OptimizeResult", "OptimizeWarning", "PolyhedralLoss", "QuadraticProgram",
    "QuadraticSolution", "Request", "Solver", "Step", "Stepper", "Subproblem", "TwoBallStep", "abi",
    "approx_fprime", "check_grad", "curve_fit", "fsolve", "least_squares", "leastsq", "minimize", "optimize",
    "root", "rosen", "rosen_der", "rosen_hess", "rosen_hess_prod", "scipy_method", "solve_qp",
    "solve_two_ball",
]
