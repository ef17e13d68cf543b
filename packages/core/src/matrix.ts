/** The number re + i·im. */
export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** A complex vector, with its real and imaginary parts apart. */
export interface ComplexVector {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** A dense complex matrix by rows: entry (r, c) is at index r·cols + c. */
export interface Matrix extends ComplexVector {
  readonly rows: number;
  readonly cols: number;
}
