# Conflict detection: the scaled time of two aircraft's closest horizontal approach, within a lookahead of T hours.
# The third study of the PRECiSA paper. (sx, sy) is their relative position and (vx, vy) their relative velocity.
format binary32

T = 0.083

tau(sx in [-100, 100], sy in [-100, 100], vx in [-600, 600], vy in [-600, 600]) =
  min(max(0, -(sx * vx + sy * vy)), T * (vx * vx + vy * vy))
