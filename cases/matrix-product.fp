# The product of two matrices. Every element of the result gets a bound.

N = 8

product(a[N, N] in [-1, 1], b[N, N] in [-1, 1]) =
  [let s = 0 in for k in 0..N do s = s + a[i, k] * b[k, j] in s for i in 0..N, j in 0..N]
