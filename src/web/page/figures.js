// Numbers as people read them.

/**
 * @template T
 * @param {T[]} items
 */
export function distinct(items) {
  return [...new Set(items)];
}

/** @param {number} value */
export function figure(value) {
  const whole = value >= 100 || Number.isInteger(value);
  const digits = value < 1 ? 2 : 3;
  const significant = { minimumSignificantDigits: digits, maximumSignificantDigits: digits };
  return value.toLocaleString("en-US", whole ? { maximumFractionDigits: 0 } : significant);
}

/** @param {number} nanoseconds */
export function duration(nanoseconds) {
  if (nanoseconds < 1e3) return `${figure(nanoseconds)} ns`;
  return nanoseconds < 1e6 ? `${figure(nanoseconds / 1e3)} µs` : `${figure(nanoseconds / 1e6)} ms`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
}
