import type { Node } from '@jsonjoy.com/fs-core';

/** memfs's file class, without the rest of memfs. */
export function loadMemfsNode(): typeof Node;
