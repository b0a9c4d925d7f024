/** DWD rules. */

import { call, callForText, type Request } from "./call.js";
import { parseJson, toJson } from "./json.js";
import type {
  AnalyzeOptions,
  CheckOptions,
  EvaluateOptions,
  ImportOptions,
  Input,
} from "./options.js";
import { isRuleLoaded } from "./wasm.js";

/** A value for each key that a rule compares, and true or false for each sentence or id. */
export type Facts = Record<string, unknown>;

/** A fact that a rule asks for. */
export interface WantedFact {
  /** Its name among the facts. */
  name: string;
  /** What to call it in a form. */
  text: string;
  type: "boolean" | "number" | "date" | "time" | "timestamp" | "text";
  /** The texts that the rule compares it with. */
  values: string[];
}

/** The outcome of a case, in the shape of `pipetab dwd eval --output-format json`. */
export interface Evaluation {
  rule_id: string;
  /** The answer, under a hit policy. A number that a double cannot hold is a `bigint` or a string. */
  // biome-ignore lint/suspicious/noExplicitAny: its shape is the rule's own.
  result?: any;
  matched: { scenario: string; assertions: { id: string; text: string; value: string }[] }[];
  undetermined: { scenario: string; needs: string[] }[];
  conflicts: { id: string; scenarios: string[] }[];
  contradictions?: string[];
}

/** What is wrong with a rule, in the shape of `pipetab dwd analyze --output-format json`. */
export interface Analysis {
  gaps: Record<string, boolean | string>[];
  conflicts: { id?: string; scenarios: string[]; when?: Record<string, boolean | string> }[];
  redundant: string[];
  more_gaps?: boolean;
  more_conflicts?: boolean;
}

/** The result of a test, in the shape of `pipetab dwd test --output-format json`. */
export interface TestReport {
  cases: number;
  failed: number;
  unreached: string[];
  failures: { line: number; facts: string; key: string; expected: string; actual: string }[];
}

let rulesLoaded = 0;

/**
 * A rule or a lookup table. `convert` makes one of a sheet or of DMN.
 *
 * @example
 * Rule.parse(text).evaluate({ age: 9 }).result
 */
export class Rule {
  private constructor(
    private readonly source: Input,
    private readonly name: string | undefined,
    /** The number that the module keeps it under, ready to run. */
    private number: number,
    /** Each key, such as `rule_id`, with its value. */
    readonly metadata: Record<string, string>,
    /** The facts that it asks for, in its own order. */
    readonly facts: WantedFact[],
  ) {}

  /** @throws {PipetabError} If `input` is no valid DWD. */
  static parse(input: Input, options: CheckOptions = {}): Rule {
    const rule = ++rulesLoaded;
    const description = callForText("load_rule", { inputs: [input], rule }, options);
    const { metadata, facts } = JSON.parse(description);
    const source = typeof input === "string" ? input : new Uint8Array(input);
    return new Rule(source, options.name, rule, metadata, facts);
  }

  /** Decides one case. */
  evaluate(facts: Facts = {}, options: EvaluateOptions = {}): Evaluation {
    return this.evaluateAll([facts], options)[0] as Evaluation;
  }

  /** Decides many cases in one call. */
  evaluateAll(cases: Iterable<Facts>, options: EvaluateOptions = {}): Evaluation[] {
    const json = `[${Array.from(cases, (facts) => toJson(facts, () => "facts")).join()}]`;
    return parseJson(this.run("evaluate", { inputs: [json], about: null }, options));
  }

  /** Finds the gaps, the conflicts and the redundant scenarios. */
  analyze(options: AnalyzeOptions = {}): Analysis {
    return JSON.parse(this.run("analyze", { inputs: [], about: this.source }, options));
  }

  /** Tries the rule on a table with columns `if KEY` and `then KEY`. */
  test(cases: Input, options: ImportOptions & EvaluateOptions = {}): TestReport {
    return JSON.parse(this.run("test", { inputs: [cases] }, options));
  }

  /** The values of a lookup table, given a key for some or all of its dimensions. */
  lookup(keys: Record<string, string | number>): { values: string[] } {
    const json = JSON.stringify(Object.entries(keys).map(([name, key]) => [name, String(key)]));
    return JSON.parse(this.run("lookup", { inputs: [json], about: this.source }, {}));
  }

  private run(name: string, request: Request, options: CheckOptions): string {
    // The module keeps only the rules that were loaded last.
    if (!isRuleLoaded(this.number)) {
      this.number = ++rulesLoaded;
      call("load_rule", { inputs: [this.source], rule: this.number }, { name: this.name });
    }
    return callForText(name, { ...request, rule: this.number }, options);
  }
}
