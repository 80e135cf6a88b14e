// Finds the property names that may be seen from outside although the library declares them: those of stored data, of
// messages, and of objects that are made for the DOM or another library. It follows each value from its own type to the type
// that is expected of it. Where that no longer says what the value has, as `unknown` does not, anything may read it by name.

import ts from 'typescript';

/** Generic types can unfold without end. Below this depth, all that two types hold counts as exposed. */
const MAX_DEPTH = 6;

const { Any, Unknown, NonPrimitive, Instantiable, Intersection, Void } = ts.TypeFlags;
const isObject = (type) => type.flags & (ts.TypeFlags.Object | Intersection);
const partsOf = (type) => (type.isUnion() ? type.types : [type]);
const isStore = (type) => partsOf(type).some((part) => part.getProperty('subscribe'));

/** `{}` and `new Map()` have open types, but hold nothing yet. */
const isEmptyContainer = (node) =>
  (ts.isObjectLiteralExpression(node) && !node.properties.length) ||
  (ts.isNewExpression(node) && !node.arguments?.length && /^(Weak)?(Map|Set)$/.test(node.expression.text));

/** Whether a type leaves open which properties a value has. */
const isOpen = (type) =>
  type.flags & (Any | Unknown | NonPrimitive | Instantiable) ||
  type.getStringIndexType() ||
  (isObject(type) && !type.getProperties().length && !type.getCallSignatures().length);

export class ExposedNames {
  names = new Set();
  #checker;
  #isOurs;
  #isPrivate;
  /** The types, and the declarations of methods, that have been exposed. */
  #exposed = new Set();
  /** For each type, the types that it has been compared with. */
  #compared = new Map();
  /** For each type, the properties that its values have although it does not name them. */
  #unnamed = new Map();
  /** For each type parameter of ours, the types that calls have given it. */
  #instances = new Map();

  /**
   * Both functions take a declaration. `isOurs` says whether it is in the library's source, and `isPrivate` whether its
   * objects are known never to be stored or sent, whatever type they are given.
   */
  constructor(checker, isOurs, isPrivate) {
    this.#checker = checker;
    this.#isOurs = isOurs;
    this.#isPrivate = isPrivate;
  }

  /** Takes account of one node of the source. */
  read(node) {
    const typeOf = (node) => this.#checker.getTypeAtLocation(node);
    if (ts.isClassLike(node)) {
      // The DOM calls the methods of a custom element, and Lit those of a directive.
      if (node.heritageClauses?.some(this.#namesForeignBase))
        for (const { name } of node.members) this.names.add(name?.text);
    } else if (ts.isTypePredicateNode(node) && node.type) {
      this.#expose(typeOf(node.type));
    } else if (ts.isForInStatement(node)) {
      this.#expose(typeOf(node.expression));
    } else if (ts.isTypeReferenceNode(node) || ts.isNewExpression(node) || ts.isCallExpression(node)) {
      // A value in a store can be reached by a path, and be saved.
      if (isStore(typeOf(node))) this.#argumentsOf(typeOf(node)).forEach((value) => this.#expose(value));
    }
    if (ts.isNewExpression(node) || ts.isCallExpression(node)) this.#noteTypeArguments(node);
    // Destructuring expects a type too, but it only reads the names that it spells.
    const expected =
      ts.isExpression(node) &&
      !isEmptyContainer(node) &&
      this.#checker.getContextualType(node, ts.ContextFlags.SkipBindingPatterns);
    if (expected) this.#meet(typeOf(node), expected, 0);
  }

  /** What a generic function does with a `T`, it does with each type that stands for `T`. */
  #noteTypeArguments(call) {
    const signature = this.#checker.getResolvedSignature(call);
    if (!signature?.declaration || !this.#isOurs(signature.declaration)) return;
    const parameters = this.#checker.getSignatureFromDeclaration(signature.declaration).getTypeParameters();
    const given = parameters && this.#checker.getTypeArgumentsForResolvedSignature(signature);
    given?.forEach((type, i) => {
      if (this.#exposed.has(parameters[i])) this.#expose(type);
      else this.#instances.set(parameters[i], [...(this.#instances.get(parameters[i]) ?? []), type]);
    });
  }

  #argumentsOf = (type) =>
    type.objectFlags & ts.ObjectFlags.Reference
      ? this.#checker.getTypeArguments(type)
      : (type.aliasTypeArguments ?? []);

  /** A mixin extends whatever it is given, so only a class of ours is a base that nobody else calls. */
  #namesForeignBase = ({ token, types }) =>
    types.some((node) => {
      const base = this.#checker.getTypeAtLocation(node);
      const isClass = base.symbol?.flags & ts.SymbolFlags.Class;
      return this.#hasForeignProperty(base) || (token === ts.SyntaxKind.ExtendsKeyword && !isClass);
    });

  #isOurProperty = ({ declarations }) => declarations?.some(this.#isOurs);

  #hasForeignProperty = (type) =>
    type
      .getProperties()
      .some(({ name, declarations }) => !name.startsWith('__@') && !declarations?.every(this.#isOurs));

  /** Keeps all names in a value, at any depth, and in what its functions take and give. */
  #expose(type) {
    if (!type || this.#exposed.has(type)) return;
    this.#exposed.add(type);
    for (const property of this.#unnamed.get(type) ?? []) this.#exposeProperty(property);
    for (const instance of this.#instances.get(type) ?? []) this.#expose(instance);
    if (type.isUnionOrIntersection()) return type.types.forEach((part) => this.#expose(part));
    if (!isObject(type)) return;
    for (const property of type.getProperties().filter(this.#isOurProperty)) this.#exposeProperty(property);
    for (const inner of [...this.#argumentsOf(type), type.getStringIndexType()]) this.#expose(inner);
    for (const signature of type.getCallSignatures()) {
      this.#expose(signature.getReturnType());
      for (const parameter of signature.parameters) this.#expose(this.#checker.getTypeOfSymbol(parameter));
    }
  }

  #exposeProperty(property) {
    const { name, declarations, flags } = property;
    if (declarations.every(this.#isPrivate) || this.#exposed.has(declarations[0])) return;
    // A method is followed once, as its result may be of a new generic type at each step.
    if (flags & ts.SymbolFlags.Method) this.#exposed.add(declarations[0]);
    this.names.add(name);
    this.#expose(this.#checker.getTypeOfSymbol(property));
  }

  /** Takes account of two types that one value has. A cast or a callback leads either way, so both ways count. */
  #meet(one, other, depth) {
    this.#flow(one, other, depth);
    this.#flow(other, one, depth);
  }

  #flow(from, to, depth) {
    const compared = this.#compared.get(from) ?? this.#compared.set(from, new Set()).get(from);
    if (from === to || compared.has(to)) return;
    compared.add(to);
    if (depth > MAX_DEPTH) return this.#expose(from);
    const targets = partsOf(to).filter(isObject);
    const meet = (one, other) => this.#meet(one, other, depth + 1);
    for (const part of partsOf(from)) {
      if (partsOf(to).includes(part)) continue;
      if (partsOf(to).some(isOpen)) this.#expose(part);
      if (!isObject(part)) continue;
      for (const target of targets) this.#flowContents(part, target, meet);
      if (!part.target || !targets.some(({ target }) => target === part.target))
        this.#flowProperties(part, targets, meet);
    }
  }

  /** Follows the items of a list, set or promise, and what a function takes and gives. */
  #flowContents(from, to, meet) {
    const typeOf = (symbol) => this.#checker.getTypeOfSymbol(symbol);
    const items = this.#argumentsOf(to);
    this.#argumentsOf(from).forEach((item, i) => {
      // Each item of a tuple becomes the one item of an array.
      const other = items[i] ?? (this.#checker.isTupleType(from) && items[0]);
      if (other) meet(item, other);
    });
    const [[given], [called]] = [from.getCallSignatures(), to.getCallSignatures()];
    if (!given || !called) return;
    if (!(called.getReturnType().flags & Void)) meet(given.getReturnType(), called.getReturnType());
    given.parameters.forEach((own, i) => called.parameters[i] && meet(typeOf(called.parameters[i]), typeOf(own)));
  }

  #flowProperties(from, targets, meet) {
    const typeOf = (symbol) => this.#checker.getTypeOfSymbol(symbol);
    for (const property of from.getProperties().filter(this.#isOurProperty)) {
      const matches = targets.flatMap((to) => to.getProperty(property.name) ?? []);
      for (const match of matches) {
        if (!match.declarations?.every(this.#isOurs)) this.names.add(property.name);
        meet(typeOf(property), typeOf(match));
      }
      // A property that the new type does not name goes along, to wherever a value of that type goes.
      for (const to of matches.length ? [] : targets) {
        if (this.#exposed.has(to) || this.#hasForeignProperty(to)) this.#exposeProperty(property);
        else this.#unnamed.set(to, [...(this.#unnamed.get(to) ?? []), property]);
      }
    }
  }
}
