# Explicit steps of the heat equation on a square plate whose edge keeps its temperature.

N = 9
STEPS = 4
alpha = 0.2

centre(u[N, N] in [0, 1]) =
  for t in 0..STEPS do u = step(u) in
  u[(N - 1) / 2, (N - 1) / 2]

step(u) = [
  if 0 < i < N - 1 and 0 < j < N - 1
  then u[i, j] + alpha * (u[i - 1, j] + u[i + 1, j] + u[i, j - 1] + u[i, j + 1] - 4 * u[i, j])
  else u[i, j]
  for i in 0..N, j in 0..N
]
