import { describeCertificate } from './description.js';
import { descriptionText } from './text.js';

export type { Description } from './description.js';
export { describeCertificate };

/** Throws a `CertificateError` if the file is not a well-formed certificate. */
export const showCertificate = (bytes: Uint8Array): string => descriptionText(describeCertificate(bytes));
