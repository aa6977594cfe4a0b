/** The package's version, for code that cannot read package.json. A test keeps the two equal. */
export const HALFULP_VERSION = '0.2.0';
