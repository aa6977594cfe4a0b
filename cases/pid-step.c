/* One step of a PID controller in single precision, with a clamped integral and output. */

#define DT 0.01f
#define INTEGRAL_LIMIT 5.0f
#define OUTPUT_LIMIT 100.0f

typedef struct {
    float kp, ki, kd;
    float integral;
    float previous_error;
} Pid;

static inline float clamp(float x, float limit)
{
    if (x > limit) return limit;
    if (x < -limit) return -limit;
    return x;
}

/**
 * @brief Advances the controller, and returns the command.
 *
 * @range pid->kp [0.5, 2]
 * @range pid->ki [0, 0.5]
 * @range pid->kd [0, 0.1]
 * @range pid->integral [-INTEGRAL_LIMIT, INTEGRAL_LIMIT]
 * @range pid->previous_error [-20, 20]
 * @range setpoint [-10, 10]
 * @range measured [-10, 10]
 * @maxError 2e-4
 */
float pid_step(Pid *pid, float setpoint, float measured)
{
    const float error = setpoint - measured;
    const float derivative = (error - pid->previous_error) / DT;

    pid->integral = clamp(pid->integral + error * DT, INTEGRAL_LIMIT);
    pid->previous_error = error;
    return clamp(pid->kp * error + pid->ki * pid->integral + pid->kd * derivative, OUTPUT_LIMIT);
}
