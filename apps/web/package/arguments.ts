// Checks of what callers pass, since typed arrays would turn anything into a number without a word.

/** A typed array as it is, or a copy of any other flat list of numbers. */
export function numbers(name: string, list: ArrayLike<number>): ArrayLike<number> {
  if (typeof list !== "object" || !Number.isInteger(list?.length)) {
    throw new TypeError(`${name} must be an array of numbers`);
  }
  const at = (index: number) => {
    const item = list[index];
    if (typeof item === "number") return item;
    const found = Array.isArray(item) ? "an array" : typeof item;
    throw new TypeError(`${name} must be a flat array of numbers, but item ${index} is ${found}`);
  };
  if (ArrayBuffer.isView(list)) {
    if (list.length > 0) at(0);
    return list;
  }
  const copy = new Float64Array(list.length);
  for (let index = 0; index < copy.length; index++) copy[index] = at(index);
  return copy;
}

/** The same for the numbers of points. */
export function indices(name: string, list: ArrayLike<number>): ArrayLike<number> {
  const all = numbers(name, list);
  for (let index = 0; index < all.length; index++) {
    if (all[index] >>> 0 !== all[index]) {
      throw new RangeError(`${name} must hold indices, but item ${index} is ${all[index]}`);
    }
  }
  return all;
}

export function number(name: string, value: number): number {
  if (typeof value !== "number") throw new TypeError(`${name} must be a number`);
  return value;
}

export function count(name: string, value: number): number {
  if (Number.isInteger(value) && value >= 0) return value;
  throw new RangeError(`${name} must be a whole number, 0 or more`);
}

type Checks<Options> = {
  [Name in keyof Options]-?: (name: string, value: NonNullable<Options[Name]>) => unknown;
};

/** The options that are given, each as its check returns it. A misspelt one is an error. */
export function checked<Options extends object, Own extends Checks<Options>>(
  options: Options,
  checks: Own,
): { [Name in keyof Own]?: ReturnType<Own[Name]> } {
  if (typeof options !== "object" || options === null || "length" in options) {
    throw new TypeError("options must be an object");
  }
  const known = Object.keys(checks);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    given.map(([name, value]) => {
      if (known.includes(name)) return [name, checks[name as keyof Options](name, value)];
      throw new TypeError(`there is no option ${name}; the options are ${known.join(", ")}`);
    }),
  ) as never;
}
