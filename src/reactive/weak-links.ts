import { connect, makeLink, type Consumer, type Link, type Source } from './tracking';
import { weakRef, type Ref } from './weak';

/**
 * Lets sources wake a consumer without reaching each other through it. Ordinary links form a chain, so one long-lived
 * store would keep all of an effect's inputs alive, and an input may well refer to the effect's owner.
 */
export class WeakLinks {
  /** Each link is held by its source alone. */
  private refs: Ref<Link>[] = [];

  constructor(private readonly consumer: Consumer) {}

  /** Links to the sources of `inputs`, and to no others. */
  follow(inputs: Link | undefined): void {
    const stale = new Map<Source, Ref<Link>>();
    for (const ref of this.refs) {
      const link = ref.deref();
      if (link) stale.set(link.source, ref);
    }
    const sources = new Set<Source>();
    for (let input = inputs; input; input = input.nextInput) sources.add(input.source.current());
    this.refs = [...sources].map((source) => stale.get(source) ?? this.link(source));
    for (const [source, ref] of stale) if (!sources.has(source)) connect(ref.deref()!, false);
  }

  private link(source: Source): Ref<Link> {
    const link = makeLink(this.consumer, source);
    connect(link, true);
    return weakRef(link);
  }
}
