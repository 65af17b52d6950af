/**
 * @param {number | null} value
 * @param {number} digits
 */
export function short(value, digits = 4) {
  if (value === null || !Number.isFinite(value)) return '–';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e7)) return value.toExponential(digits - 1).replace(/\.?0*e\+?/, 'e');
  return value.toLocaleString('en-GB', size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

/** Units are typed in ASCII. @param {string} unit */
export const printed = (unit) => unit.replace(/\bum\b/g, 'µm').replace(/\^2/g, '²').replace(/\^3/g, '³');

/**
 * @param {string} name
 * @param {string} unit
 */
export const withUnit = (name, unit) => (unit ? `${name} (${printed(unit)})` : name);

/** The greatest 1, 2 or 5 times a power of ten that is at most this. @param {number} most */
export function roundLength(most) {
  const decade = 10 ** Math.floor(Math.log10(most));
  return decade * ([5, 2].find((factor) => factor * decade <= most) ?? 1);
}
