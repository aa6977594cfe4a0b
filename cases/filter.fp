# A stable second-order filter with a fresh input at each step. Old errors die away, so the bound levels off.

N = 100

filter(u[N] in [-1, 1]) =
  let y1 = 0, y2 = 0 in
  for i in 0..N do (y1, y2) = (1.4 * y1 - 0.7 * y2 + u[i], y1) in
  y1
