import type { AnyNode, Program } from "acorn";
import type * as Js from "estree-jsx";
import { MAX_POST_BYTES } from "../../content/limits.js";
import { ContentError } from "../../content/problems.js";
import { evaluate } from "../script/expressions.js";
import { LimitError } from "../script/limits.js";
import { createRealm } from "../script/realm.js";
import { ownerOf, type Scope, valueIn } from "../script/scope.js";
import { descendants, nameOf } from "../script/syntax.js";
import { type Callable, isCallable, isUnknown, UNKNOWN } from "../script/values.js";
import { isRecord, Markup, type Props } from "./values.js";

export type JsxExpression = Js.JSXElement | Js.JSXFragment;

export interface ModuleHost {
  /** The names that the file can use without defining them. */
  given: Props;
  /** The exports of a file that it imports, or undefined if that is code. */
  imported(specifier: string): unknown;
  readJsx(node: JsxExpression, scope: Scope): Markup;
}

const FILE = "entry";
const MAX_OUTPUT = 2 * MAX_POST_BYTES;

/** An entry is rendered once and then cached, so the current time is unknown. */
function now(): never {
  throw new TypeError();
}

/** Adapts the evaluator of scripts to the imports, exports and expressions of one MDX file. */
export function openModule(statements: Js.Node[], { given, imported, readJsx }: ModuleHost) {
  let output = 0;

  /** Rewrites, in place, the syntax that the evaluator does not know. */
  function lowered(root: Js.Node): AnyNode {
    for (const node of descendants(root as AnyNode)) {
      if (node.type === "TaggedTemplateExpression" && /^(?:String\.raw|dedent)$/.test(nameOf(node.tag))) {
        for (const { value } of node.quasi.quasis) value.cooked = value.raw;
        Object.assign(node, node.quasi);
      }
      if (!/^JSX(?:Element|Fragment)$/.test(node.type)) continue;
      // An element becomes a call. Its argument is an empty function, which captures the scope.
      const element = { ...node } as unknown as JsxExpression;
      const value = (capture: Callable) => readJsx(element, closures.get(capture)?.scope ?? empty);
      for (const key of ["openingElement", "children"]) Reflect.deleteProperty(node, key);
      Object.assign(node, {
        type: "CallExpression",
        callee: { type: "Literal", value },
        arguments: [{ type: "ArrowFunctionExpression", params: [], body: { type: "Literal" } }],
      });
    }
    return root as AnyNode;
  }

  /** Also counts the value against the limit on output, because a short script can build a vast one. */
  function isWhole(value: unknown): boolean {
    const text = value instanceof Markup ? value.markdown : value;
    output += 8 + (typeof text === "string" ? text.length : 0);
    if (output > MAX_OUTPUT) throw new LimitError();
    if (value instanceof Date) return !Number.isNaN(value.getTime());
    return isRecord(text) ? !Object.values(text).map(isWhole).includes(false) : !isUnknown(value);
  }

  const program = { type: "Program", body: statements.map(lowered) } as Program;
  const sources = new Map([[FILE, { file: FILE, program, imports: new Map() }]]);
  const realm = createRealm(sources, { packageOf: imported, now });
  const empty = realm.load(FILE, {}, () => false)?.scope as Scope;
  const { closures } = empty.machine;

  return {
    /** Evaluates the imports and exports, and returns the scope of the file's body. */
    run: () => realm.load(FILE, given)?.scope ?? empty,

    /** The parts of a value that cannot be worked out show as nothing. */
    evaluate(node: Js.Node, at: Scope) {
      const value = node.type === "JSXEmptyExpression" ? null : evaluate(lowered(node), at);
      return { value: isUnknown(value) ? undefined : value, isWhole: isWhole(value) };
    },

    named(name: string, at: Scope): unknown {
      const owner = ownerOf(name, at);
      return owner && valueIn(owner, name);
    },

    /** What a function of the file's own returns, or UNKNOWN. */
    render(component: unknown, props: () => Props): unknown {
      const value = isCallable(component) && closures.has(component) ? component(props()) : UNKNOWN;
      return isWhole(value) ? value : UNKNOWN;
    },
  };
}

export function withinLimits<T>(work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof LimitError)) throw thrown;
    throw new ContentError("its JavaScript takes too many steps or gives too much text; write its result instead");
  }
}
