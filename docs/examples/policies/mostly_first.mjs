/**
 * A split policy for `q cut-and-shoot`: three quarters of the shots go to the first backend.
 * @param {string[][]} backends
 * @param {number} shots
 */
export function split([first = [], ...rest], shots) {
  const each = Math.floor(shots / (4 * rest.length));
  return [[[...first, shots - each * rest.length], ...rest.map((backend) => [...backend, each])], {}];
}
