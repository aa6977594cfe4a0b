/** What the standard headers declare, for a 64-bit Unix. System headers themselves are never read. */

import { CONSTANT_NAMES, type ConstantName } from '../../fp754/constants.js';

export const MATH_CONSTANTS: ReadonlyMap<string, ConstantName> = new Map(
  CONSTANT_NAMES.map((name) => [name.startsWith('M_') ? name : `M_${name}`, name]),
);

const LIMITS = {
  ...{ FLT_EPSILON: '0x1p-23f', FLT_MIN: '0x1p-126f', FLT_MAX: '0x1.fffffep127f' },
  ...{ DBL_EPSILON: '0x1p-52', DBL_MIN: '0x1p-1022', DBL_MAX: '0x1.fffffffffffffp1023', LDBL_EPSILON: '0x1p-63L' },
  ...{ FLT_RADIX: '2', FLT_MANT_DIG: '24', DBL_MANT_DIG: '53', CHAR_BIT: '8', __STDC__: '1' },
  ...{ INT8_MIN: '(-128)', INT8_MAX: '127', UINT8_MAX: '255', UCHAR_MAX: '255' },
  ...{ INT16_MIN: '(-32768)', INT16_MAX: '32767', UINT16_MAX: '65535' },
  ...{ SHRT_MIN: '(-32768)', SHRT_MAX: '32767', USHRT_MAX: '65535' },
  ...{ INT32_MIN: '(-2147483647 - 1)', INT32_MAX: '2147483647', UINT32_MAX: '4294967295U' },
  ...{ INT_MIN: '(-2147483647 - 1)', INT_MAX: '2147483647', UINT_MAX: '4294967295U' },
  ...{ INT64_MAX: '9223372036854775807L', LONG_MAX: '9223372036854775807L' },
};

/** As the text of a header. A constant of `math.h` stands for itself, so that the real run can have its true value. */
export const STANDARD_MACROS: string = [
  ...Object.entries(LIMITS),
  ...[...MATH_CONSTANTS.keys()].map((name) => [name, name]),
]
  .map(([name, value]) => `#define ${name} ${value}\n`)
  .join('');

/** Names that a compiler or a system header may define without being asked. */
export const isSystemMacro = (name: string): boolean =>
  name !== '__cplusplus' && /^(_|FP_|FLT_|L?DBL_|HUGE_VAL|linux$|unix$|NAN$|INFINITY$)|^[A-Z\d]+_(MAX|MIN)$/.test(name);
