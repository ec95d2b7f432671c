// What the page and its worker send each other.

/** A file, or the recipe for a set of points. Its `id` tells the worker whether it is open already. */
export type Source = { id: number; name: string; caption?: string } & (
  { file: Blob } | { kind: string; count: number }
);

/** All that a result depends on, so that a new worker can take over at any time. */
export interface State {
  source: Source;
  /** Where the points are, once any has been moved or added. */
  places?: Float64Array;
  cells: boolean;
  naive: boolean;
  /** In degrees; 0 adds no points. */
  minAngle: number;
}

/** With a `format`, a file is wanted rather than a scene. */
export interface Request {
  state: State;
  check?: boolean;
  format?: string;
}

/** Indices into `positions`, of which the first are the `places`. */
export interface Scene {
  positions: Float64Array;
  heights?: Float64Array;
  faces?: Uint32Array;
  edges?: Uint32Array;
  segments?: Uint32Array;
  faulty?: Uint32Array;
}

/** The part of the library's report that is shown. */
export interface Report {
  duplicates: number;
  cells: number;
  predicates?: Record<string, Record<string, number>>;
}

export interface Reply {
  /** Missing if the source could not be opened. */
  places?: Float64Array;
  warnings: string[];
  error?: string;
  scene?: Scene;
  report?: Report;
  /** What the checker found: empty for nothing, and missing if it was not asked. */
  defect?: string;
  milliseconds?: number;
  bytes?: Uint8Array<ArrayBuffer>;
}

export interface Progress {
  doing: string;
  /** NaN where it is not known. */
  share: number;
}
