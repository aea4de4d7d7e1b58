"""Helpers that stand in a LAMBDA for those of Excel's functions that lose digits."""

from xlthermo.recording.helpers import helper


def _odd(series: str, otherwise: str) -> str:
    """An odd function, which near 0 is x times its `series` in u = x²."""
    return f"LAMBDA(x,IF(ABS(x)<0.003,LET(u,x*x,x*({series})),{otherwise}))"


# Jₙ for n = 0 or 1. Up to 40 it is Bessel's integral, whose midpoint rule converges faster than
# any power because the integrand is periodic. Beyond that it is Hankel's expansion, in which each
# term is the one before it times (4n² − (2j − 1)²)/(8jx) and is turned by a further right angle.
_BESSEL_J = (
    "LAMBDA(x,n,IF(ABS(x)<40,"
    "LET(m,INT(ABS(x)/3)+9,u,SIN((SEQUENCE(m)-0.5)*PI()/(2*m)),"
    "IF(n=0,SUMPRODUCT(COS(x*u)),SUMPRODUCT(u*SIN(x*u)))/m),"
    "LET(y,ABS(x),j,SEQUENCE(14),turn,(j-n-0.5)*PI()/2,start,(-n-0.5)*PI()/2,"
    "terms,SCAN(1,j,LAMBDA(a,i,a*(4*n*n-(2*i-1)^2)/(8*i*y))),"
    "IF(n=0,1,SIGN(x))*SQRT(2/(PI()*y))*(COS(y)*(COS(start)+SUMPRODUCT(terms*COS(turn)))"
    "-SIN(y)*(SIN(start)+SUMPRODUCT(terms*SIN(turn)))))))"
)
# Iₙ for n = 0 or 1: its power series, whose terms are all positive, by Horner's scheme.
_BESSEL_I = (
    "LAMBDA(x,n,IF(ABS(x)>713,#NUM!,LET(m,INT(ABS(x))+20,IF(n=0,1,x/2)*"
    "REDUCE(1,SEQUENCE(m,1,m,-1),LAMBDA(a,j,1+a*(x*x/(4*j*(j+n))))))))"
)
# Kₙ = ∫ exp(−x·cosh t)·cosh nt dt from 0 to ∞ by the midpoint rule, until the integrand has
# fallen by exp(−40). The step h keeps the rule's error below that too.
_BESSEL_K = (
    "LAMBDA(x,n,LET(h,0.5/SQRT(x+6),u,EXP(h*(SEQUENCE(INT(ACOSH(1+40/x)/h)+2)-0.5)),"
    "h*EXP(-x)*SUMPRODUCT(EXP(-x*(u-1)*(1-1/u)/2)*(u^n+1/u^n))/2))"
)

_FORMULAS = {
    # Nothing says that Excel keeps their digits near 0, where a balanced exchanger needs them all.
    "ATANH": _odd("1+u*(1/3+u/5)", "ATANH(x)"),
    "TANH": _odd("1-u*(1/3-u*2/15)", "IF(ABS(x)>20,SIGN(x),TANH(x))"),
    "SINH": _odd("1+u*(1/6+u/120)", "SINH(x)"),
    # Excel's BESSELJ has five right digits near 8, and its BESSELI and BESSELK about seven.
    "BESSELJ": _BESSEL_J,
    "BESSELI": _BESSEL_I,
    "BESSELK": _BESSEL_K,
}


def precise(function: str) -> str:
    """The name to call in place of Excel's `function`: a helper's, or its own if it is sound."""
    return helper(function, _FORMULAS[function]) if function in _FORMULAS else function
