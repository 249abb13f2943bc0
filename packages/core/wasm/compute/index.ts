// The loops of expressions, windows and aggregates.
//
// Every vector has eight bytes a row: a long, a double, or a truth value of 0 or 1. Validity is
// such a vector too, and its address is 0 if no row is null. Loops may run one row too far.

export * from "./accumulate";
export * from "./doubles";
export * from "./groups";
export * from "./longs";
export * from "./vectors";
export * from "./windows";
